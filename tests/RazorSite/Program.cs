using System.Collections.Concurrent;
using Fermata;

var builder = WebApplication.CreateBuilder(args);
builder.Services.AddRazorPages();
builder.Services.AddHttpContextAccessor();
builder.AddFermata();
builder.Services.AddHealthChecks().AddFermata();

var app = builder.Build();
app.UseStatusCodePagesWithReExecute("/status/{0}");
app.Use(
    (context, next) =>
    {
        // Some apps set theirs at once, and some when the response starts.
        var policy = context.Request.Query["policy"].FirstOrDefault()
            ?? "default-src 'self'; img-src https://pictures.example data:";
        if (context.Request.Query.ContainsKey("late"))
        {
            context.Response.OnStarting(() => Task.FromResult(context.Response.Headers.ContentSecurityPolicy = policy));
        }
        else
        {
            context.Response.Headers.ContentSecurityPolicy = policy;
        }

        if (context.Request.Query["welcome"] is [{ } name])
        {
            context.Response.Cookies.Append("name", name);
        }

        return next(context);
    }
);

// A tenant lives in the path base: /t-acme/react.
app.Use(
    (context, next) =>
    {
        if (context.Request.Path.Value?.Split('/') is [_, ['t', '-', ..] tenant, ..])
        {
            context.Request.Path.StartsWithSegments($"/{tenant}", out var moved, out var rest);
            context.Request.PathBase += moved;
            context.Request.Path = rest;
        }

        return next(context);
    }
);
app.UseRouting();
app.MapGet("/slow/{key}", async (string key, bool? download) =>
{
    using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
    await http.GetStringAsync($"{app.Configuration["BACKEND"]}/{key}");
    return download == true
        ? Results.File("a,b"u8.ToArray(), "text/csv", "orders.csv")
        : Results.Content("<h1>Paid</h1>", "text/html");
});

var runs = new ConcurrentDictionary<string, int>();
app.MapGet("/counted/{id}", (string id) =>
    Results.Content(
        $"<link rel=icon href=data:,><h1>{runs.AddOrUpdate(id, 1, (_, count) => count + 1)}</h1>",
        "text/html"
    )
);
app.Map("/status/{code}", (int code) => $"The app's own {code}");
app.MapGet("/fragments", async (FragmentRenderer fragments) =>
    await fragments.RenderAsync("Field") + await fragments.RenderAsync("Field")
);
app.MapHealthChecks("/health");
app.MapGet("/hidden", () => "The app's own");
app.MapRazorPages();
app.MapFermata();
app.MapFermataManagement().AllowAnonymous();
app.Run();
