using System.Text.RegularExpressions;
using Fermata.Configuration;

namespace Fermata.Freshness;

/// <summary>
/// How tags and paths are written in the invalidation log. Spellings are folded together freely: a shell made anew for
/// nothing costs little, while one that is missed shows an old price.
/// </summary>
internal static partial class InvalidationKeys
{
    public static string OfTag(string tag) => "tag:" + tag.Trim().ToLowerInvariant();

    public static string OfPath(string path) =>
        "path:" + Uri.UnescapeDataString(path.Split('?', '#')[0]).Trim().TrimEnd('/').ToLowerInvariant();

    /// <summary>Its route also counts without constraints, so that adding one does not escape an invalidation of <c>/products/[id]</c>.</summary>
    public static string[] OfPage(string path, string route) =>
        [OfPath(path), OfPath(route), OfPath(Constraints().Replace(route, ""))];

    /// <exception cref="ArgumentException">A tag or a path is not valid.</exception>
    public static string[] Of(IEnumerable<string> tags, IEnumerable<string> paths) =>
        [.. tags.Select(CheckedTag).Select(OfTag), .. paths.Select(CheckedPath).Select(OfPath)];

    /// <exception cref="ArgumentException">It is empty, or too long.</exception>
    public static string CheckedTag(string tag)
    {
        if (string.IsNullOrWhiteSpace(tag) || tag.Length > Limits.TagLength)
        {
            throw new ArgumentException($"A tag is a string of 1 to {Limits.TagLength} characters: '{Start(tag)}'.");
        }

        return tag;
    }

    private static string CheckedPath(string path)
    {
        if (path?.Trim() is not ['/', ..] || path.Length > Limits.PathLength)
        {
            throw new ArgumentException(
                $"A path starts with '/' and has at most {Limits.PathLength} characters: '{Start(path)}'."
            );
        }

        return path;
    }

    private static string? Start(string? text) => text?.Length > 60 ? text[..60] + "…" : text;

    [GeneratedRegex(@"=[^/\]]*(?=\])")]
    private static partial Regex Constraints();
}
