using Fermata.Http;

namespace Fermata.Actions;

/// <summary>Keeps other sites from running an action or a query with a visitor's cookies.</summary>
internal static class SameOrigin
{
    /// <exception cref="BadHttpRequestException">The request is from another site's page.</exception>
    public static void Require(HttpRequest request)
    {
        if (!Holds(request))
        {
            throw new BadHttpRequestException(
                "Actions and queries are taken only from this site's own pages. Behind a proxy, set Fermata:PublicOrigin.",
                StatusCodes.Status403Forbidden
            );
        }
    }

    private static bool Holds(HttpRequest request)
    {
        // The browser's own verdict, which no page can forge, and which holds whatever a proxy does to the scheme and the host.
        var site = request.Headers["Sec-Fetch-Site"].ToString();
        if (site == "same-origin")
        {
            return true;
        }

        // A request with neither header is from no browser, so it carries no visitor's cookies unasked.
        var origin = request.Headers.Origin.ToString();
        if (origin == "")
        {
            return site == "";
        }

        // An older browser, behind an ingress that ends HTTPS.
        var direct = Front.DirectOriginOf(request);
        var secure = site == "" ? direct.Replace("http://", "https://", StringComparison.Ordinal) : null;
        return new[] { Front.PublicOriginOf(request), direct, secure }.Contains(
            origin,
            StringComparer.OrdinalIgnoreCase
        );
    }
}
