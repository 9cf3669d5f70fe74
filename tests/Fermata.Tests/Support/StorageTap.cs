using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Fermata.Tests.Support;

/// <summary>Stands before Azurite, notes each call, and can play an outage or get in ahead of a call.</summary>
public sealed class StorageTap : IAsyncDisposable
{
    private WebApplication _server = null!;

    public string Connection { get; private set; } = "";

    public ConcurrentQueue<string> Calls { get; } = new();

    public bool IsDown { get; set; }

    public Func<HttpRequest, Task> Before { get; set; } = _ => Task.CompletedTask;

    public static async Task<StorageTap> StartAsync(World world)
    {
        var real = await world.StorageAsync();
        var origin = Regex.Match(real, @"http://127\.0\.0\.1:\d+").Value;
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Services.AddRouting().AddHttpForwarder();
        var tap = new StorageTap { _server = builder.Build() };
        tap._server.Use(tap.NoteAsync);
        tap._server.MapForwarder("/{**path}", origin);
        await tap._server.StartAsync();
        tap.Connection = real.Replace(origin, tap._server.Urls.First());
        return tap;
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private async Task NoteAsync(HttpContext context, RequestDelegate next)
    {
        Calls.Enqueue($"{context.Request.Method} {context.Request.Path.Value!.Split('/', 4)[^1]}");
        if (IsDown)
        {
            context.Abort();
            return;
        }

        await Before(context.Request);
        await next(context);
    }
}
