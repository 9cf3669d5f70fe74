using System.Runtime.InteropServices;
using Fermata.Hosting;
using Fermata.Http;
using Microsoft.Azure.Functions.Worker;

namespace Fermata.Triggers;

internal sealed class FragmentFunction(FragmentRenderer fragments, FermataOptions options, ILogger<FragmentFunction> logger)
{
    [Function("FermataFragment")]
    public Task RunAsync([HttpTrigger(AuthorizationLevel.Function, "post", Route = "_fermata/render/{fragment}")] HttpRequest request, FunctionContext function) =>
        Invocation.RunAsync(request.HttpContext, RenderAsync, logger, function);

    private async Task RenderAsync(HttpContext context)
    {
        var request = context.Request;
        var mode = request.Query["mode"].ToString().ToLowerInvariant() switch
        {
            "" or "string" => FragmentMode.Hydratable,
            "static" => FragmentMode.Static,
            "stream" => FragmentMode.Stream,
            var other => throw new BadHttpRequestException($"The mode '{other}' is unknown. Use string, static or stream."),
        };
        // From the path, because the worker's route values may be another route's.
        var name = request.Path.Value!.TrimEnd('/').Split('/')[^1];
        var props = await JsonBody.ReadObjectAsync(request, options.MaxBodyBytes);

        context.Response.ContentType = Responses.Html;
        await fragments.RenderJsonAsync(context.Response.Body, name, JsonMarshal.GetRawUtf8Value(props).ToArray(), mode, context.RequestAborted);
    }
}
