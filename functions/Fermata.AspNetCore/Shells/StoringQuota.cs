using Fermata.Bundles;
using Fermata.Configuration;

namespace Fermata.Shells;

/// <summary>Bounds how fast a route adds blobs: a page that takes any parameter has as many shells as visitors invent.</summary>
internal sealed partial class StoringQuota(
    FermataOptions options,
    [EngineClock] TimeProvider time,
    ILogger<StoringQuota> logger
)
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    private readonly Lock _lock = new();
    private readonly Dictionary<string, (long Since, int Count)> _routes = [];

    public bool IsUsedUp(PageRoute route)
    {
        lock (_lock)
        {
            return ThisHour(route).Count >= options.Storage.NewShellsPerHour;
        }
    }

    public bool TryTake(PageRoute route)
    {
        lock (_lock)
        {
            var (since, count) = ThisHour(route);
            var limit = options.Storage.NewShellsPerHour;
            _routes[route.Route] = (since, Math.Min(count, limit) + 1);
            if (count == limit)
            {
                LogUsedUp(route.Route, limit);
            }

            return count < limit;
        }
    }

    private (long Since, int Count) ThisHour(PageRoute route) =>
        _routes.TryGetValue(route.Route, out var hour) && time.GetElapsedTime(hour.Since) < Hour
            ? hour
            : (time.GetTimestamp(), 0);

    [LoggerMessage(
        340,
        LogLevel.Warning,
        "{Route} has reached Fermata:Storage:NewShellsPerHour ({Limit}). For the rest of the hour its new shells are served but not stored. Call notFound() for parameters that mean nothing."
    )]
    private partial void LogUsedUp(string route, int limit);
}
