namespace Fermata.Pages;

/// <summary>
/// A browser does not tell a page that the load it has begun was a download. So the router sets a cookie first, which such a
/// response removes. render-bundle/src/browser/leaving.ts waits for that.
/// </summary>
internal static class Downloads
{
    private const string Cookie = "fermata-leaving";

    /// <summary>To be called before all middleware.</summary>
    public static void Watch(HttpContext context)
    {
        var headers = context.Request.Headers;
        if (
            headers.Cookie.ToString().Contains(Cookie, StringComparison.Ordinal)
            && headers.Accept.ToString().StartsWith("text/html", StringComparison.Ordinal)
        )
        {
            context.Response.OnStarting(Tell, context.Response);
        }
    }

    private static Task Tell(object state)
    {
        var response = (HttpResponse)state;
        var isDocument =
            response.ContentType?.StartsWith("text/html", StringComparison.OrdinalIgnoreCase) == true
            && !response
                .Headers.ContentDisposition.ToString()
                .StartsWith("attachment", StringComparison.OrdinalIgnoreCase);
        if (!isDocument && response.Headers.Location.Count == 0)
        {
            response.Headers.Append("Set-Cookie", $"{Cookie}=; path=/; max-age=0");
        }

        return Task.CompletedTask;
    }
}
