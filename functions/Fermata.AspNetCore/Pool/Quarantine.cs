using System.Collections.Concurrent;
using Fermata.Configuration;
using Fermata.Protocol;

namespace Fermata.Pool;

/// <summary>Holds back work that has cost a process, so that it cannot end one after another.</summary>
internal sealed partial class Quarantine([EngineClock] TimeProvider time, ILogger<Quarantine> logger)
{
    private static readonly TimeSpan FirstPagePause = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan FirstRoutePause = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan Forgiven = TimeSpan.FromMinutes(5);

    private readonly ConcurrentDictionary<Work, (int Losses, DateTimeOffset Until)> _records = new();

    public bool Holds(Work work) => !_records.IsEmpty && (IsPaused(work) || IsPaused(work.OfRoute));

    /// <summary>A shell would do the same again. Other work may have met one odd request, so its route gets a second chance.</summary>
    public void Blame(Work work)
    {
        foreach (var old in _records.Where(record => record.Value.Until + Forgiven < time.GetUtcNow()))
        {
            _records.TryRemove(old);
        }

        if (work.MakesShell)
        {
            var pagePause = RecordLoss(work, FirstPagePause, chances: 0);
            LogPagePaused(work.Pathname, pagePause.TotalSeconds);
        }

        var routePause = RecordLoss(work.OfRoute, FirstRoutePause, chances: 1);
        if (routePause > TimeSpan.Zero)
        {
            LogRoutePaused(work.Operation, work.Route, routePause.TotalSeconds);
        }
        else if (!work.MakesShell)
        {
            LogBlamed(work.Operation, work.Route);
        }
    }

    private bool IsPaused(Work work) => _records.TryGetValue(work, out var record) && record.Until > time.GetUtcNow();

    private TimeSpan RecordLoss(Work work, TimeSpan firstPause, int chances)
    {
        var losses = _records.GetValueOrDefault(work).Losses + 1;
        var seconds = losses <= chances ? 0 : firstPause.TotalSeconds * Math.Pow(2, losses - chances - 1);
        var pause = TimeSpan.FromSeconds(Math.Min(seconds, LongestPause.TotalSeconds));
        _records[work] = (losses, time.GetUtcNow() + pause);
        return pause;
    }

    [LoggerMessage(
        130,
        LogLevel.Error,
        "Making the shell of {Path} cost a Node process, and is not tried again for {Seconds} s. Make the page smaller, or move its work out of Node."
    )]
    private partial void LogPagePaused(string? path, double seconds);

    [LoggerMessage(131, LogLevel.Error, "A {Operation} call for {Route} cost a Node process.")]
    private partial void LogBlamed(string operation, string route);

    [LoggerMessage(
        132,
        LogLevel.Error,
        "Another {Operation} call for {Route} cost a Node process, so such calls are refused for {Seconds} s."
    )]
    private partial void LogRoutePaused(string operation, string route, double seconds);
}
