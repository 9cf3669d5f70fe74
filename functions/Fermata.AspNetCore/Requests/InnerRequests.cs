using Fermata.Http;

namespace Fermata.Requests;

/// <summary>A GET for a page that Fermata makes of its own app. It authorizes nothing: no action runs because of one.</summary>
/// <param name="AtPage">Runs in the page's place, if the request gets that far, and is given what would send that page.</param>
internal sealed record InnerRequest(Func<HttpContext, RequestDelegate, Task> AtPage)
{
    public static InnerRequest? Of(HttpContext context) =>
        context.Items.TryGetValue(typeof(InnerRequest), out var inner) ? inner as InnerRequest : null;
}

/// <summary>Sends such a request through the app's routing, middleware and endpoint filters, in a scope of its own.</summary>
internal sealed class InnerRequests(AppPipeline pipeline, IServiceScopeFactory scopes)
{
    /// <summary>Gives the status. The rest of the response goes nowhere.</summary>
    /// <param name="like">The request that it starts as a copy of.</param>
    /// <param name="aim">Gives it its URL.</param>
    /// <param name="inner">What it is for.</param>
    public async Task<int> SendAsync(RequestCopy like, Action<HttpRequest> aim, InnerRequest inner)
    {
        await using var scope = scopes.CreateAsyncScope();
        var response = new CallResponse();
        var context = like.NewContext(response, scope.ServiceProvider);
        context.Request.Method = HttpMethods.Get;
        context.Request.ContentType = null;
        context.Request.ContentLength = null;
        context.Request.RouteValues = [];
        context.Items[typeof(InnerRequest)] = inner;
        aim(context.Request);
        AmbientContext.Set(context);
        try
        {
            var start = await pipeline.Built;
            await start(context);
            await response.StartAsync();
            return response.StatusCode;
        }
        finally
        {
            await response.CompleteAsync();
        }
    }
}
