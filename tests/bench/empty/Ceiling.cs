using Microsoft.Azure.Functions.Worker;

namespace Fermata;

/// <summary>The ceiling: what the host and the worker can do with no work to do.</summary>
public static class Ceiling
{
    [Function("Ceiling")]
    public static Task RunAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "{*path}")] HttpRequest request
    ) => request.HttpContext.Response.WriteAsync("ok");
}
