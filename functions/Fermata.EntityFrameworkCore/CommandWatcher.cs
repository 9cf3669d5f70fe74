using System.Data.Common;
using System.Runtime.CompilerServices;
using Fermata.Freshness;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Fermata.EntityFrameworkCore;

/// <summary>Sees each command: the queries of a shell or a live page, and the writes that do not go through SaveChanges.</summary>
internal sealed class CommandWatcher : DbCommandInterceptor
{
    private static readonly ConditionalWeakTable<DbCommand, WriteSet> WritingQueries = [];

    public override InterceptionResult<DbDataReader> ReaderExecuting(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<DbDataReader> result
    )
    {
        NoteQuery(command, eventData);
        if (IsTrackedRead(eventData))
        {
            TrackedQueries.BeginAsync(command, eventData.Context!).AsTask().GetAwaiter().GetResult();
        }

        return result;
    }

    public override async ValueTask<InterceptionResult<DbDataReader>> ReaderExecutingAsync(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<DbDataReader> result,
        CancellationToken cancellationToken = default
    )
    {
        NoteQuery(command, eventData);
        if (IsTrackedRead(eventData))
        {
            await TrackedQueries.BeginAsync(command, eventData.Context!).ConfigureAwait(false);
        }

        return result;
    }

    public override DbDataReader ReaderExecuted(
        DbCommand command,
        CommandExecutedEventData eventData,
        DbDataReader result
    ) => TrackedQueries.Observe(command, result);

    public override ValueTask<DbDataReader> ReaderExecutedAsync(
        DbCommand command,
        CommandExecutedEventData eventData,
        DbDataReader result,
        CancellationToken cancellationToken = default
    ) => new(TrackedQueries.Observe(command, result));

    /// <summary>A raw query can write too, with RETURNING or OUTPUT. That is over only when its reader is.</summary>
    public override InterceptionResult DataReaderDisposing(
        DbCommand command,
        DataReaderDisposingEventData eventData,
        InterceptionResult result
    )
    {
        if (WritingQueries.Remove(command, out var written))
        {
            TransactionWatcher.PublishWhenCommitted(eventData.Context!, written);
        }

        return result;
    }

    public override int NonQueryExecuted(DbCommand command, CommandExecutedEventData eventData, int result)
    {
        var isBulk = eventData.CommandSource is CommandSource.ExecuteUpdate or CommandSource.ExecuteDelete;
        if (!isBulk || result != 0)
        {
            NoteWrite(command, eventData);
        }

        return result;
    }

    public override ValueTask<int> NonQueryExecutedAsync(
        DbCommand command,
        CommandExecutedEventData eventData,
        int result,
        CancellationToken cancellationToken = default
    ) => new(NonQueryExecuted(command, eventData, result));

    /// <summary>The database may have finished it all the same.</summary>
    public override void CommandCanceled(DbCommand command, CommandEndEventData eventData)
    {
        TrackedQueries.Fail(command);
        NoteWrite(command, eventData);
    }

    public override Task CommandCanceledAsync(
        DbCommand command,
        CommandEndEventData eventData,
        CancellationToken cancellationToken = default
    )
    {
        CommandCanceled(command, eventData);
        return Task.CompletedTask;
    }

    public override void CommandFailed(DbCommand command, CommandErrorEventData eventData)
    {
        TrackedQueries.Fail(command);

        // The first statements of raw SQL may have worked.
        if (eventData.CommandSource == CommandSource.ExecuteSqlRaw || !DatabaseErrors.IsRefusal(eventData.Exception))
        {
            NoteWrite(command, eventData);
        }
    }

    public override Task CommandFailedAsync(
        DbCommand command,
        CommandErrorEventData eventData,
        CancellationToken cancellationToken = default
    )
    {
        CommandFailed(command, eventData);
        return Task.CompletedTask;
    }

    private static void NoteQuery(DbCommand command, CommandEventData eventData)
    {
        if (eventData is { Context: not null, CommandSource: CommandSource.LinqQuery } && !DataTracker.IsTracking)
        {
            eventData.Context.GetService<LoadedRows>().Listen(eventData.Context);
        }
        if (
            eventData is { Context: { } context, CommandSource: CommandSource.FromSqlQuery }
            && RawSql.Writes(command.CommandText)
        )
        {
            WritingQueries.AddOrUpdate(command, WrittenBy(Footprint.Unknown, command, context));
        }
    }

    private static bool IsTrackedRead(CommandEventData command) =>
        DataTracker.IsTracking
        && command is { Context: not null, CommandSource: CommandSource.LinqQuery or CommandSource.FromSqlQuery };

    private static void NoteWrite(DbCommand command, CommandEventData eventData)
    {
        if (
            eventData is
            {
                Context: { } context,
                CommandSource: CommandSource.ExecuteUpdate or CommandSource.ExecuteDelete or CommandSource.ExecuteSqlRaw
            }
        )
        {
            var footprint = NotingGeneratorFactory.FootprintOf(command.CommandText) ?? Footprint.Unknown;
            TransactionWatcher.PublishWhenCommitted(context, WrittenBy(footprint, command, context));
        }
    }

    private static WriteSet WrittenBy(Footprint footprint, DbCommand command, DbContext context)
    {
        var written = new Execution(footprint, command).Writes();
        if (!footprint.HasUnknownTables)
        {
            return written;
        }

        var named = RawSql.TablesOf(command.CommandText, context).ToList();
        named.ForEach(table => written.Add(table, new()));
        if (RawSql.Deletes(command.CommandText))
        {
            foreach (
                var table in context
                    .Model.GetRelationalModel()
                    .Tables.Where(table => named.Contains(RowKeys.NameOf(table.Name)))
            )
            {
                Cascades.Add(table, _ => null, written);
            }
        }

        return written;
    }
}
