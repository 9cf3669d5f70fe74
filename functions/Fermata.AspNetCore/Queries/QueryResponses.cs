using Fermata.Http;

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
        context.Response.Headers.CacheControl = "private, no-store";
        context.RefuseInPlaceOfRedirect();

        return Task.CompletedTask;
    }
}
