using Microsoft.Azure.Functions.Worker;

namespace Fermata;

public sealed class OwnFunctions(FragmentRenderer fragments, Revalidator revalidator)
{
    [Function("Greeting")]
    public async Task<IResult> Greeting(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "api/greeting/{name}")] HttpRequest request,
        string name
    )
    {
        var html = await fragments.RenderAsync(
            "Greeting",
            new { Name = name },
            FragmentMode.Static,
            request.HttpContext.RequestAborted
        );
        return Results.Content(html, "text/html; charset=utf-8");
    }

    [Function("PriceChanged")]
    public async Task<IResult> PriceChanged(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "api/changed/{tag}")] HttpRequest request,
        string tag
    )
    {
        await revalidator.RevalidateAsync(tags: [tag], cancellationToken: request.HttpContext.RequestAborted);
        return Results.NoContent();
    }
}
