using Fermata.Freshness;
using Fermata.Http;

namespace Fermata.Shells;

/// <summary>The part of a page that is the same for everyone.</summary>
/// <param name="Facts">Everything that is not bytes.</param>
/// <param name="Html">Left open when holes follow. Empty when a hole has no Suspense above it.</param>
/// <param name="Brotli">The HTML again, for a page with no holes.</param>
/// <param name="Data">The static Flight payload, as navigation gets it.</param>
/// <param name="State">The holes' props and React's postponed state. Only Node reads it.</param>
internal sealed record Shell(ShellFacts Facts, GzipPrefix Html, byte[] Brotli, GzipPrefix Data, byte[] State)
{
    private const int Overhead = 2048;

    /// <summary>Those by hand come first, as they allow no delay.</summary>
    public string[] Keys { get; } =
    [
        .. InvalidationKeys.OfPage(Facts.Path, Facts.Route),
        .. Facts.Tags.Select(InvalidationKeys.OfTag),
        .. Facts.Data?.Keys ?? [],
    ];

    /// <summary>For a tab that has this shell: only the first line, whose last member is the tree's length.</summary>
    public GzipPrefix DataWithoutTree
    {
        get
        {
            if (field is null)
            {
                var line = Data.Plain.Span[..Data.Plain.Span.IndexOf((byte)'\n')];
                field = GzipPrefix.Quick([.. line[..line.LastIndexOf((byte)':')], .. ":0}\n"u8]);
            }

            return field;
        }
    }

    public long Bytes =>
        Overhead
        + Html.Plain.Length
        + Html.Gzip.Length
        + Brotli.Length
        + Data.Plain.Length
        + Data.Gzip.Length
        + State.Length
        + Keys.Sum(key => 4L * key.Length);
}

/// <summary>Stored as JSON in a shell's record. docs/storage.md describes each field.</summary>
internal sealed record ShellFacts(
    string Id,
    string Build,
    string Route,
    string Path,
    bool HasHoles,
    string[] Tags,
    string ScriptHashes,
    string? Link,
    DateTimeOffset Made,
    LogPosition Seen,
    string Variant = "",
    DataDependencies? Data = null
);
