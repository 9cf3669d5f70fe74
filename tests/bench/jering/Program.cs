// ASP.NET Core with Jering.Javascript.NodeJS and renderToString: one Node process for each core.
using Jering.Javascript.NodeJS;

var builder = WebApplication.CreateBuilder(args);
builder.Logging.SetMinimumLevel(LogLevel.Warning);
builder.Services.AddResponseCompression().AddNodeJS();
builder.Services.Configure<OutOfProcessNodeJSServiceOptions>(node => node.Concurrency = Concurrency.MultiProcess);
builder.Services.Configure<NodeJSProcessOptions>(node => node.ExecutablePath = builder.Configuration["node"]);
var module = builder.Configuration["module"]!;

var app = builder.Build();
app.UseResponseCompression();
app.MapGet("/cards/{count}", async (int count, HttpRequest request, INodeJSService node) =>
{
    // renderToString cannot wait, so the data comes first.
    await Task.Delay(int.TryParse(request.Cookies["wait"], out var wait) ? wait : 0);
    var html = await node.InvokeFromFileAsync<Stream>(module, "render", [count, request.Cookies["visitor"] ?? "guest"]);
    return Results.Stream(html!, "text/html; charset=utf-8");
});

// Jering blocks a thread for each call that waits for a process to start. Under load that starves the pool for seconds.
for (var process = 0; process < Environment.ProcessorCount; process++)
{
    await app.Services.GetRequiredService<INodeJSService>().InvokeFromFileAsync(module, "render", [20, "guest"]);
}

await app.RunAsync();
