using System.Globalization;

namespace Fermata.Http;

/// <summary>
/// The browser's router says what it wants in the URL, as a proxy may drop <c>Accept</c> and a cache may go by the URL alone.
/// render-bundle/src/browser/fetch-page.ts writes it.
/// </summary>
internal static class RouterRequests
{
    public const string PartHeader = "Fermata-Part";

    private const string Parameter = "_fermata=";

    /// <summary>Whether the router follows redirects by itself. That of 0.2.0 left it to <c>fetch</c>.</summary>
    public static bool FollowsRedirects(HttpRequest request) => request.Headers.ContainsKey("Fermata-Router");

    /// <summary>Whether a cached document has asked for the page as it is now.</summary>
    public static bool BypassesCaches(HttpRequest request) => request.Headers[PartHeader] == "fresh";

    /// <summary>Whether <c>useSubmit</c> has posted it.</summary>
    public static bool IsSubmit(HttpRequest request) => request.Headers.ContainsKey("Fermata-Submit");

    /// <summary>Set when it only asks why an upload of that size has broken off.</summary>
    public static long? SizeAskedAbout(HttpRequest request) =>
        long.TryParse(request.Headers["Fermata-Size"], CultureInfo.InvariantCulture, out var size) ? size : null;

    /// <summary>Moves it into the headers, so that middleware and pages see the URL that the visitor does.</summary>
    public static void Translate(HttpRequest request)
    {
        var headers = request.Headers;
        if (headers.ContainsKey("Fermata-Action"))
        {
            headers.Accept = Responses.PageData;
        }

        var query = request.QueryString.Value ?? "";
        var start = query.LastIndexOf(Parameter, StringComparison.Ordinal);
        if (start < 1 || query[start - 1] is not ('?' or '&'))
        {
            return;
        }

        var part = query[(start + Parameter.Length)..];
        if (part == "fresh")
        {
            request.QueryString = new(query[..(start - 1)]);
            headers[PartHeader] = part;
        }

        if (part is "data" or "static" or "not-found")
        {
            request.QueryString = new(query[..(start - 1)]);
            headers.Accept = Responses.PageData;
            headers[PartHeader] = part;
            headers["Fermata-Router"] = "2";
        }
    }
}
