namespace Fermata.Queries;

/// <summary>What holds for every response to a query, also one that the app's middleware has made.</summary>
internal static class QueryResponses
{
    public const string Prefix = "/_fermata/query";

    /// <summary>On a request, the mark of the method's types. On a response, the sign that its body is an answer.</summary>
    public const string Header = "Fermata-Query";

    /// <summary>To be called before all middleware, so that it has the last say.</summary>
    public static void Watch(HttpContext context)
    {
        if (context.Request.Headers.ContainsKey(Header))
        {
            context.Response.OnStarting(Finish, context);
        }
    }

    private static Task Finish(object state)
    {
        var context = (HttpContext)state;
        var headers = context.Response.Headers;
        headers.CacheControl = "private, no-store";

        // A challenge or a refusal that leads to a page. A script can do nothing with that, nor with the cookies of a sign-in.
        if (context.Response.StatusCode is StatusCodes.Status302Found or StatusCodes.Status303SeeOther)
        {
            var isSignedIn = context.User.Identities.Any(identity => identity.IsAuthenticated);
            context.Response.StatusCode = isSignedIn
                ? StatusCodes.Status403Forbidden
                : StatusCodes.Status401Unauthorized;
            headers.Location = default;
            headers.SetCookie = isSignedIn ? headers.SetCookie : default;
        }

        return Task.CompletedTask;
    }
}
