using System.Data.Common;
using System.Runtime.CompilerServices;
using Fermata.Freshness;
using Microsoft.EntityFrameworkCore;

namespace Fermata.EntityFrameworkCore;

/// <summary>Tells a shell or a live page what each of its queries depends on.</summary>
internal static class TrackedQueries
{
    // Those whose result has yet to tell.
    private static readonly ConditionalWeakTable<DbCommand, Waiting> Observed = [];

    public static async ValueTask BeginAsync(DbCommand command, DbContext context)
    {
        var page = PageReads.Current.Value!;
        var footprint = NotingGeneratorFactory.FootprintOf(command.CommandText) ?? Footprint.Unknown;
        var execution = new Execution(footprint, command);
        var reads = execution.Reads(results: null);

        // What an Include reaches is known only from the rows that come back.
        var needsResult = footprint.Ordinals.Length > 0;
        var known = needsResult ? new() : reads;
        foreach (var table in footprint.HasUnknownTables ? RawSql.TablesOf(command.CommandText, context) : [])
        {
            known.AddTable(table);
        }

        var watched = needsResult ? [.. reads.Watched, .. known.Watched, .. execution.MayWatch()] : reads.Watched;
        if (!page.IsWatching(watched))
        {
            await TrackingExtension.TrackerOf(context).WatchAsync(watched).ConfigureAwait(false);
        }

        page.Add(known);
        if (needsResult)
        {
            Observed.AddOrUpdate(command, new(page, footprint, execution));
        }
    }

    public static DbDataReader Observe(DbCommand command, DbDataReader reader) =>
        DataTracker.IsTracking && Observed.Remove(command, out var waiting)
            ? new ObservedReader(reader, waiting.Footprint, waiting.Finish)
            : reader;

    /// <summary>A page may catch the error, and should be made anew when the data changes.</summary>
    public static void Fail(DbCommand command)
    {
        if (Observed.Remove(command, out var waiting))
        {
            waiting.Finish(results: null);
        }
    }

    private sealed record Waiting(PageReads Shell, Footprint Footprint, Execution Execution)
    {
        public void Finish(Dictionary<int, HashSet<object>>? results) => Shell.Add(Execution.Reads(results));
    }
}
