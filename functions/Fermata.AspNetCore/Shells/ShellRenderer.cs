using System.IO.Compression;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Freshness;
using Fermata.Http;
using Fermata.Protocol;
using Fermata.Rendering;
using Fermata.Services;

namespace Fermata.Shells;

/// <summary>Has Node prerender a page, and compresses the result.</summary>
internal sealed partial class ShellRenderer(
    NodeClient node,
    ServiceDispatcher services,
    Bundle bundle,
    IHostEnvironment environment,
    [EngineClock] TimeProvider time,
    ILogger<ShellRenderer> logger
)
{
    // The higher levels take a hundred times as long, and the first visitor is waiting.
    private const int BrotliQuality = 6;

    /// <summary>Not to be cancelled: other visitors may be waiting for the same shell.</summary>
    public async Task<ShellResult> RenderAsync(PageAddress page, LogPosition seen)
    {
        var made = time.GetUtcNow();
        var caller = services.ForShell(page.Variant);
        var (packet, refusal) = await node.AskAsync(
            new(Work.Prerender, page.Route.Route, page.WriteTo) { Pathname = page.Path, Services = caller },
            CancellationToken.None
        );
        var read = caller?.Reads!.ToDependencies();
        if (packet is null)
        {
            return new(null, refusal, CacheResult.Miss)
            {
                Interrupt = refusal!.IsInterrupt ? new(refusal, seen, made, read) : null,
            };
        }

        var (reply, payload) = NodeReply.Unpack(packet, ShellJson.Default.ShellReply);
        var html = payload[..reply.HtmlLength].Span;
        var data = payload.Slice(reply.HtmlLength, reply.DataLength).Span;
        var state = payload[(reply.HtmlLength + reply.DataLength)..].ToArray();
        var facts = new ShellFacts(
            reply.Id,
            bundle.Manifest.Build,
            page.Route.Route,
            page.Path,
            reply.HasHoles,
            [.. reply.Tags.Union(caller?.Tags!.Keys ?? [])],
            reply.Scripts,
            reply.Link,
            made,
            seen,
            page.Variant.Key,
            read
        );
        if (environment.IsDevelopment() && read is not null)
        {
            var keys = string.Join(
                ", ",
                read.Keys.Where(key => !key.EndsWith("#*", StringComparison.Ordinal))
                    .Concat(facts.Tags.Select(InvalidationKeys.OfTag))
            );
            LogDependencies(page.Path, keys);
        }

        return new(
            new(facts, GzipPrefix.Compress(html), reply.HasHoles ? [] : Brotli(html), GzipPrefix.Compress(data), state),
            null,
            CacheResult.Miss
        );
    }

    private static byte[] Brotli(ReadOnlySpan<byte> html)
    {
        var compressed = new byte[BrotliEncoder.GetMaxCompressedLength(html.Length)];
        return BrotliEncoder.TryCompress(html, compressed, out var length, BrotliQuality, window: 22)
            ? compressed[..length]
            : [];
    }

    [LoggerMessage(330, LogLevel.Information, "The shell of {Path} depends on {Keys}.")]
    private partial void LogDependencies(string path, string keys);

    /// <summary>render-bundle/src/server/prerender.ts writes it.</summary>
    internal sealed record Reply(
        string Id,
        bool HasHoles,
        string[] Tags,
        string? Link,
        string Scripts,
        int HtmlLength,
        int DataLength
    );
}
