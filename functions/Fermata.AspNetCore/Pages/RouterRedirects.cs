using Fermata.Http;

namespace Fermata.Pages;

/// <summary>Turns the redirects that <c>fetch</c> would get wrong into what the router understands, whether a page or middleware made them.</summary>
internal static class RouterRedirects
{
    /// <summary>To be called before all middleware, so that it has the last say.</summary>
    public static void Watch(HttpContext context)
    {
        if (context.Request.WantsPageData())
        {
            context.Response.OnStarting(Translate, context.Response);
        }
    }

    private static Task Translate(object state)
    {
        var response = (HttpResponse)state;
        var headers = response.Headers;
        if (RouterRequests.IsSubmit(response.HttpContext.Request))
        {
            response.HttpContext.RefuseInPlaceOfRedirect();
        }
        // The router cannot follow a redirect to an identity provider, and loads the page anew. Each try, a link's prefetch too,
        // would leave cookies behind, until requests are too large to be answered.
        var isOfAction = headers.ContainsKey("Fermata-Redirect");
        if (
            !isOfAction
            && headers.SetCookie.Any(cookie => cookie?.Contains(".Correlation.", StringComparison.Ordinal) == true)
        )
        {
            response.StatusCode = StatusCodes.Status401Unauthorized;
            headers.SetCookie = default;
            headers.Location = default;
        }
        else if (response.StatusCode is >= 300 and < 400 && IsLeftToRouter(response))
        {
            response.StatusCode = StatusCodes.Status200OK;
            headers.CacheControl = Responses.Unkept;
            headers["Fermata-Redirect"] = headers.Location;
            headers.Location = default;
        }

        if (headers["Fermata-Redirect"] is [{ } location])
        {
            headers["Fermata-Redirect"] = WithoutOwnOrigin(response.HttpContext.Request, location);
        }

        return Task.CompletedTask;
    }

    /// <summary>A challenge names the origin that the app sees, which behind a proxy may not be the visitor's.</summary>
    private static string WithoutOwnOrigin(HttpRequest request, string location)
    {
        var origin = Front.OriginOf(request);
        var path = location.StartsWith(origin, StringComparison.OrdinalIgnoreCase) ? location[origin.Length..] : "";
        return path is "/" or ['/', not ('/' or '\\'), ..] ? path : location;
    }

    /// <summary>If <c>fetch</c> followed it, the next URL would lack the router's parameter, and its hash would be hidden.</summary>
    private static bool IsLeftToRouter(HttpResponse response)
    {
        var request = response.HttpContext.Request;
        var location = response.Headers.Location.ToString();
        return HttpMethods.IsGet(request.Method)
            && location.Length > 0
            && (RouterRequests.FollowsRedirects(request) || location.Contains('#', StringComparison.Ordinal));
    }
}
