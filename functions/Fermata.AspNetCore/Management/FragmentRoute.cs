using System.Runtime.InteropServices;
using Fermata.Configuration;
using Fermata.Http;

namespace Fermata.Management;

/// <summary>POST /_fermata/render/{fragment}</summary>
internal sealed class FragmentRoute(FragmentRenderer fragments, FermataOptions options)
{
    public async Task RunAsync(HttpContext context)
    {
        var request = context.Request;
        var mode = request.Query["mode"].ToString().ToLowerInvariant() switch
        {
            "" or "string" => FragmentMode.Hydratable,
            "static" => FragmentMode.Static,
            "stream" => FragmentMode.Stream,
            var other => throw new BadHttpRequestException(
                $"The mode '{other}' is unknown. Use string, static or stream."
            ),
        };
        // From the path, because the worker's route values may be another route's.
        var name = request.Path.Value!.TrimEnd('/').Split('/')[^1];
        var props = await JsonBody.ReadObjectAsync(request, options);

        context.Response.ContentType = Responses.Html;
        await fragments.RenderJsonAsync(
            context.Response.Body,
            name,
            JsonMarshal.GetRawUtf8Value(props).ToArray(),
            mode,
            context.RequestAborted
        );
    }
}
