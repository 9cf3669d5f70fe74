using Microsoft.Azure.Functions.Worker;

namespace Fermata.Triggers;

/// <summary>Takes every request that no other function does.</summary>
internal sealed class SiteFunction(SitePipeline pipeline, ILogger<SiteFunction> logger)
{
    // The host takes the first matching route in order of function name, so this name must sort last.
    [Function("zzzz_Site")]
    public Task RunAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", "post", "put", "patch", "delete", "options", Route = "{*path}")] HttpRequest request,
        FunctionContext function) =>
        Invocation.RunAsync(request.HttpContext, pipeline.RunAsync, logger, function);
}
