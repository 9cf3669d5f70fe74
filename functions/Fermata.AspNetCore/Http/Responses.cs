namespace Fermata.Http;

internal static class Responses
{
    public const string Html = "text/html; charset=utf-8";
    public const string PageData = "text/x-component";

    /// <summary>For an answer to a script that holds nothing personal. With no-store, the browser would not keep the page for Back.</summary>
    public const string Unkept = "private, no-cache";

    /// <summary>Whether it is the browser's router that asks.</summary>
    public static bool WantsPageData(this HttpRequest request) =>
        request.Headers.Accept.ToString().StartsWith(PageData, StringComparison.OrdinalIgnoreCase);

    /// <summary>For a challenge or a refusal that leads to a page. A script can do nothing with that, nor with the cookies of a sign-in.</summary>
    public static void RefuseInPlaceOfRedirect(this HttpContext context)
    {
        var response = context.Response;
        if (response.StatusCode is StatusCodes.Status302Found or StatusCodes.Status303SeeOther)
        {
            var isSignedIn = context.User.Identities.Any(identity => identity.IsAuthenticated);
            response.StatusCode = isSignedIn ? StatusCodes.Status403Forbidden : StatusCodes.Status401Unauthorized;
            response.Headers.Location = default;
            response.Headers.SetCookie = isSignedIn ? response.Headers.SetCookie : default;
        }
    }

    /// <summary>Problem details on Fermata's own routes, plain text elsewhere.</summary>
    public static Task FailAsync(this HttpContext context, int status, string reason)
    {
        var response = context.Response;
        response.StatusCode = status;
        response.Headers.CacheControl = "no-store";
        if (status == StatusCodes.Status503ServiceUnavailable)
        {
            response.Headers.RetryAfter = "2";
        }

        var result = context.Request.Path.StartsWithSegments("/_fermata")
            ? Results.Problem(reason, statusCode: status)
            : Results.Text(reason + "\n", "text/plain; charset=utf-8");
        return result.ExecuteAsync(context);
    }
}
