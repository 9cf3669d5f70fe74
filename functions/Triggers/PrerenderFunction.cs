using System.Text.Json;
using System.Text.Json.Serialization;
using Fermata.Pages;
using Microsoft.Azure.Functions.Worker;

namespace Fermata.Triggers;

internal sealed class PrerenderFunction(Prerenderer prerenderer, ILogger<PrerenderFunction> logger)
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    [Function("FermataPrerender")]
    public Task RunAsync([HttpTrigger(AuthorizationLevel.Function, "post", Route = "_fermata/prerender")] HttpRequest request, FunctionContext function) =>
        Invocation.RunAsync(request.HttpContext, PrerenderAsync, logger, function);

    private async Task PrerenderAsync(HttpContext context)
    {
        context.Response.ContentType = "application/x-ndjson";
        using var oneAtATime = new SemaphoreSlim(1);
        await prerenderer.RunAsync(WriteAsync, context.RequestAborted);

        async Task WriteAsync(Prerenderer.Line line)
        {
            await oneAtATime.WaitAsync(context.RequestAborted);
            try
            {
                await context.Response.WriteAsync(JsonSerializer.Serialize(line, Json) + "\n", context.RequestAborted);
            }
            finally
            {
                oneAtATime.Release();
            }
        }
    }
}
