using System.Diagnostics;
using Fermata.Http;
using Fermata.Registration;
using Fermata.Requests;

namespace Fermata.AzureFunctions;

/// <summary>An ordinary ASP.NET Core pipeline, run inside the catch-all function because Functions offers no middleware.</summary>
internal sealed class SitePipeline(IServiceProvider services, RoutingTurns turns, Action<FermataSite>? configure)
    : IHostedLifecycleService
{
    private readonly TaskCompletionSource<RequestDelegate> _built = new(
        TaskCreationOptions.RunContinuationsAsynchronously
    );

    public async Task RunAsync(HttpContext context)
    {
        // The worker has routed the request to this function. Ours starts from the path again.
        context.SetEndpoint(null);
        context.Request.RouteValues = [];
        Arrival.Note(context);
        var pipeline = await _built.Task;
        await pipeline(context);
    }

    /// <summary>It is built beside the rest of the start, and a mistake in it still keeps the app from starting.</summary>
    public Task StartingAsync(CancellationToken cancellationToken)
    {
        Task.Run(Build, cancellationToken).ContinueWith(_built.SetFromTask, TaskScheduler.Default);
        return Task.CompletedTask;
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => _built.Task;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>To the host, every page is the one catch-all function.</summary>
    private static void NameTrace(HttpContext context)
    {
        if (
            Activity.Current is { IsAllDataRequested: true } activity
            && context.GetEndpoint() is RouteEndpoint endpoint
        )
        {
            activity.DisplayName = $"{context.Request.Method} {endpoint.RoutePattern.RawText}";
            activity.SetTag("http.route", endpoint.RoutePattern.RawText);
        }
    }

    private RequestDelegate Build()
    {
        RoutePrefix.RequireNone();
        var app = new ApplicationBuilder(services);
        app.UseRouting();
        app.Use(
            (context, next) =>
            {
                NameTrace(context);
                OtherRoutes.Replace(context);
                return next(context);
            }
        );
        var site = new FermataSite(app);
        configure?.Invoke(site);
        site.MapFermata();
        using var turn = turns.Lock.EnterScope();
        app.UseEndpoints(endpoints =>
        {
            foreach (var source in ((IEndpointRouteBuilder)site).DataSources)
            {
                endpoints.DataSources.Add(source);
            }
        });
        var pipeline = app.Build();
        services.GetRequiredService<AppPipeline>().Set(pipeline);
        return pipeline;
    }
}
