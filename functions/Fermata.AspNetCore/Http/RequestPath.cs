using System.Globalization;
using Microsoft.AspNetCore.Http.Features;

namespace Fermata.Http;

/// <summary>
/// A request's path as the visitor wrote it. ASP.NET Core decodes all of a path but its slashes, so %2F and %252F look the same
/// there, and each proxy on the way may have decoded it once more.
/// </summary>
internal static class RequestPath
{
    /// <summary>Azure's front end sets it. It is believed only as far as it agrees with the path that was routed.</summary>
    public const string OriginalUrlHeader = "X-WAWS-Unencoded-URL";

    /// <summary>
    /// The segments of a route's parameter, each decoded exactly once. They come from the route value, so that a page gets what its
    /// guards have seen.
    /// </summary>
    public static string[] Parameter(HttpRequest request, string name, int position, bool isRest)
    {
        var value = Convert.ToString(request.RouteValues[name], CultureInfo.InvariantCulture) ?? "";
        var routed = isRest ? Split(value) : [value];
        var written = Split(Original(request)).Skip(position).Take(routed.Length).ToArray();
        if (Agree(written, routed))
        {
            return Array.ConvertAll(written, Uri.UnescapeDataString);
        }

        return Array.ConvertAll(routed, WithSlashes);
    }

    public static string WithQuery(HttpRequest request) =>
        request.PathBase.ToUriComponent()
        + (Original(request) ?? request.Path.ToUriComponent())
        + request.QueryString.ToUriComponent();

    /// <summary>Null unless it holds an encoded percent sign, which is all that can be misread.</summary>
    private static string? Original(HttpRequest request)
    {
        var target = request.Headers[OriginalUrlHeader] is [{ } header]
            ? header
            : request.HttpContext.Features.Get<IHttpRequestFeature>()?.RawTarget;
        if (target?.Contains("%25", StringComparison.Ordinal) != true)
        {
            return null;
        }

        var path = target.Split('?')[0];
        if (request.PathBase.Value is { } pathBase && path.StartsWith($"{pathBase}/", StringComparison.Ordinal))
        {
            path = path[pathBase.Length..];
        }

        var isRouted = path is ['/', not '/', ..] && Agree(Split(path), Split(request.Path.Value));
        return isRouted ? path : null;
    }

    private static string[] Split(string? path) => path?.Split('/', StringSplitOptions.RemoveEmptyEntries) ?? [];

    private static string WithSlashes(string segment) =>
        segment.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);

    private static bool Agree(string[] written, string[] routed) =>
        written.Length == routed.Length && written.Zip(routed).All(pair => DecodesTo(pair.First, pair.Second));

    /// <summary>Once or more often. Never the other way round, or a page could be given a name that its guard has not seen.</summary>
    private static bool DecodesTo(string written, string routed)
    {
        string before;
        do
        {
            before = written;
            written = Uri.UnescapeDataString(written);
            if (WithSlashes(written) == WithSlashes(routed))
            {
                return true;
            }
        } while (written != before);

        return false;
    }
}
