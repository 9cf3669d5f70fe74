using System.ComponentModel;
using Microsoft.Azure.Functions.Worker;

namespace Fermata.Triggers;

/// <summary>
/// Fermata's functions. They are for the worker, not for your code. For a class that is not public, the worker compiles
/// a new invoker on every request, which costs more than the page.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Functions
{
    // The host takes the first matching route in order of function name, so the catch-all's name must sort last.
    [Function("zzzz_Site")]
    public static Task Site(
        [HttpTrigger(
            AuthorizationLevel.Anonymous,
            "get",
            "head",
            "post",
            "put",
            "patch",
            "delete",
            "options",
            Route = "{*path}"
        )]
            HttpRequest request,
        FunctionContext function
    ) => Invocation.RunAsync(request, function, Get<SitePipeline>(function).RunAsync);

    [Function("FermataStatus")]
    public static Task Status(
        [HttpTrigger(AuthorizationLevel.Function, "get", Route = "_fermata/status")] HttpRequest request,
        FunctionContext function
    ) => Invocation.RunAsync(request, function, Get<StatusRoute>(function).RunAsync);

    [Function("FermataRevalidate")]
    public static Task Revalidate(
        [HttpTrigger(AuthorizationLevel.Function, "post", Route = "_fermata/revalidate")] HttpRequest request,
        FunctionContext function
    ) => Invocation.RunAsync(request, function, Get<RevalidateRoute>(function).RunAsync);

    [Function("FermataPrerender")]
    public static Task Prerender(
        [HttpTrigger(AuthorizationLevel.Function, "post", Route = "_fermata/prerender")] HttpRequest request,
        FunctionContext function
    ) => Invocation.RunAsync(request, function, Get<PrerenderRoute>(function).RunAsync);

    [Function("FermataFragment")]
    public static Task Fragment(
        [HttpTrigger(AuthorizationLevel.Function, "post", Route = "_fermata/render/{fragment}")] HttpRequest request,
        FunctionContext function
    ) => Invocation.RunAsync(request, function, Get<FragmentRoute>(function).RunAsync);

    private static T Get<T>(FunctionContext function)
        where T : notnull => function.InstanceServices.GetRequiredService<T>();
}
