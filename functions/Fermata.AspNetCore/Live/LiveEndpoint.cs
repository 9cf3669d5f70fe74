using System.Diagnostics;
using Fermata.Configuration;
using Fermata.Freshness;
using Fermata.Http;

namespace Fermata.Live;

/// <summary>Tells a tab whether its page has changed, and nothing else. render-bundle/src/shared/live-follow.ts asks.</summary>
internal sealed class LiveEndpoint(
    LiveTokens tokens,
    WaitingTabs waiting,
    Invalidations invalidations,
    IHostApplicationLifetime lifetime,
    FermataOptions options,
    HostTraits host,
    [EngineClock] TimeProvider time
)
{
    public const string Path = "/_fermata/live";

    // Under the 30 s after which Front Door and most proxies give up.
    private static readonly TimeSpan LongestHold = TimeSpan.FromSeconds(25);

    // The tabs that one change concerns refresh at about 250 a second.
    private static readonly TimeSpan SpreadForEachTab = TimeSpan.FromMilliseconds(4);

    public async Task HandleAsync(HttpContext context)
    {
        // Idle tabs would fill the traces.
        Activity.Current?.ActivityTraceFlags = ActivityTraceFlags.None;

        var subscription = await ReadAsync(context.Request);
        await invalidations.CatchUpAsync();
        var answer = await AnswerAsync(subscription, context.RequestAborted);
        context.RequestAborted.ThrowIfCancellationRequested();
        context.Response.Headers.CacheControl = Responses.Unkept;
        await Results.Text(answer, "application/json").ExecuteAsync(context);
    }

    private async Task<Subscription?> ReadAsync(HttpRequest request)
    {
        if (request.ContentLength > LiveTokens.LongestToken)
        {
            throw new BadHttpRequestException("That is too long for a token.", StatusCodes.Status413PayloadTooLarge);
        }

        return tokens.Read((await RequestBody.ReadAsync(request, options, limit: LiveTokens.LongestToken)).Span);
    }

    private async Task<string> AnswerAsync(Subscription? subscription, CancellationToken aborted)
    {
        var interval = options.Live.Interval;
        var left = subscription?.Expires - time.GetUtcNow();
        if (subscription is null || left <= TimeSpan.Zero)
        {
            return Changed(spread: interval, interval);
        }

        // Functions bills an instance for as long as any response is open.
        using var tab = host.OwnPipeline ? null : waiting.TryAdd(subscription);
        if (tab is null)
        {
            return AtOnce(subscription, interval);
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(aborted, lifetime.ApplicationStopping);
        Task held = tab.Changed.Task.WaitAsync(left < LongestHold ? left.Value : LongestHold, time, stop.Token);
        await held.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (tab.Changed.Task.IsCompleted)
        {
            return Changed(SpreadForEachTab * await tab.Changed.Task, TimeSpan.Zero);
        }

        return Unchanged(tab.Subscription, stop.IsCancellationRequested ? interval : TimeSpan.Zero);
    }

    private string AtOnce(Subscription subscription, TimeSpan interval)
    {
        if (invalidations.Current is not { } log)
        {
            return Unchanged(subscription, interval);
        }

        return subscription.HasChangedIn(log)
            ? Changed(TimeSpan.Zero, interval)
            : Unchanged(subscription.AdvancedTo(log), interval);
    }

    private string Changed(TimeSpan spread, TimeSpan interval)
    {
        var seen = invalidations.Current?.Sequence ?? 0;
        var delay = (int)(spread.TotalMilliseconds * Random.Shared.NextDouble());
        return $$"""{"seen":{{seen}},"delayMs":{{delay}},"intervalMs":{{(int)interval.TotalMilliseconds}}}""";
    }

    private string Unchanged(Subscription subscription, TimeSpan interval) =>
        $$"""{"token":"{{tokens.Write(subscription)}}","intervalMs":{{(int)interval.TotalMilliseconds}}}""";
}
