using Fermata.Storage;

namespace Fermata.Freshness;

/// <summary>All that a data layer, such as Fermata.EntityFrameworkCore, tells the engine.</summary>
internal sealed class DataTracker(
    Invalidations invalidations,
    DataChanges changes,
    BlobStorage storage,
    IHttpContextAccessor? accessor = null
)
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1.5);

    /// <summary>Whether the current code runs for a shell or a live page.</summary>
    public static bool IsTracking => PageReads.Current.Value is not null;

    /// <summary>This instance's copy, or null until it has one.</summary>
    public InvalidationLog? Log => invalidations.Current;

    /// <summary>To be awaited before a shell's query runs. It waits only the first time that any shell reads a table or a column.</summary>
    public async ValueTask WatchAsync(HashSet<string> watched)
    {
        var isNew = Log is not { } log || Unwatched(watched, log).Any();
        if (isNew && (storage.Available || !storage.Exists))
        {
            await AppendWatchesAsync(watched)
                .WaitAsync(LongestWait)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        PageReads.Current.Value!.Watch(watched, Log);
    }

    /// <summary>To be called once the write is committed. It returns at once.</summary>
    public void Written(WriteSet rows)
    {
        if (changes.Add(rows) is { } publishing)
        {
            SavesOfWriter()
                ?.Add(storage.Exists && !storage.Available ? Task.FromResult(false) : BrieflyAsync(publishing));
        }
    }

    /// <summary>Has it run before the writer is answered. It may call <see cref="Written"/>.</summary>
    public void BeforeAnswer(Action check) => SavesOfWriter()?.AddCheck(check);

    /// <summary>The position that the writer's next page must have reached. For writes that are still on their way, it is the next one.</summary>
    public static long PositionAfter(bool arePublished, InvalidationLog? log) =>
        (log?.Sequence ?? 0) + (arePublished ? 0 : 1);

    private static IEnumerable<string> Unwatched(HashSet<string> watched, InvalidationLog log) =>
        watched.Where(name => log.WatchOf(name) == 0).Select(DataKeys.Watch);

    private static async Task<bool> BrieflyAsync(Task<bool> publishing)
    {
        await ((Task)publishing).WaitAsync(LongestWait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return publishing is { IsCompletedSuccessfully: true, Result: true };
    }

    private async Task AppendWatchesAsync(HashSet<string> watched)
    {
        // This instance's earlier writes to the table are then dropped, and not held against the shell.
        await invalidations.RefreshAsync().ConfigureAwait(false);
        await invalidations.AppendAsync(log => Unwatched(watched, log)).ConfigureAwait(false);
    }

    /// <summary>Those of the current call, else of the current request if that can still be given a cookie.</summary>
    private Saves? SavesOfWriter()
    {
        if (Saves.Current.Value is { } ofCall)
        {
            return ofCall;
        }

        if (accessor?.HttpContext is not { Response.HasStarted: false } context)
        {
            return null;
        }

        if (context.Items[this] is not Saves saves)
        {
            context.Items[this] = saves = new();
            context.Response.OnStarting(() => BeforeRedirectAsync(context, saves));
        }

        return saves;
    }

    /// <summary>A controller that saves and redirects is taking its visitor to see the change. An API's caller is not made to wait.</summary>
    private async Task BeforeRedirectAsync(HttpContext context, Saves saves)
    {
        if (context.Response.StatusCode is >= 300 and < 400 && await saves.ArePublishedAsync() is { } arePublished)
        {
            SeenCookie.Set(context, PositionAfter(arePublished, Log));
        }
    }
}
