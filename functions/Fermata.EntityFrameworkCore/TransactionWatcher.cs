using System.Data;
using System.Data.Common;
using System.Runtime.CompilerServices;
using System.Transactions;
using Fermata.Freshness;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Storage;

namespace Fermata.EntityFrameworkCore;

/// <summary>Holds writes back until their transaction commits: a shell that was made before that would miss them for good.</summary>
internal sealed class TransactionWatcher : DbTransactionInterceptor
{
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(250);

    // By the provider's transaction, which several contexts may share.
    private static readonly ConditionalWeakTable<DbTransaction, Held> Uncommitted = [];

    public static void PublishWhenCommitted(DbContext context, WriteSet written)
    {
        var tracker = TrackingExtension.TrackerOf(context);
        if (context.Database.CurrentTransaction?.GetDbTransaction() is { } transaction)
        {
            Hold(transaction, tracker, written);
        }
        else if ((context.Database.GetEnlistedTransaction() ?? Transaction.Current) is { } scope)
        {
            scope.TransactionCompleted += (_, ended) => PublishUnlessAborted(ended.Transaction, tracker, written);
        }
        else
        {
            tracker.Written(written);
        }
    }

    /// <summary>A provider may use one object for all the transactions of a connection.</summary>
    public override DbTransaction TransactionStarted(
        DbConnection connection,
        TransactionEndEventData eventData,
        DbTransaction result
    )
    {
        // A provider may use its object again. Writes that are left of one that EF Core began were rolled back.
        Publish(result, onlyIfForeign: true);
        Uncommitted.AddOrUpdate(result, new());
        return result;
    }

    public override ValueTask<DbTransaction> TransactionStartedAsync(
        DbConnection connection,
        TransactionEndEventData eventData,
        DbTransaction result,
        CancellationToken cancellationToken = default
    ) => new(TransactionStarted(connection, eventData, result));

    /// <summary>It may be one that is under way, or the provider's old object for a new one.</summary>
    public override DbTransaction TransactionUsed(
        DbConnection connection,
        TransactionEventData eventData,
        DbTransaction result
    )
    {
        if (Uncommitted.TryGetValue(result, out var held))
        {
            if (held.IsForeign)
            {
                held.Publish();
            }

            held.IsForeign = true;
        }

        return result;
    }

    public override ValueTask<DbTransaction> TransactionUsedAsync(
        DbConnection connection,
        TransactionEventData eventData,
        DbTransaction result,
        CancellationToken cancellationToken = default
    ) => new(TransactionUsed(connection, eventData, result));

    public override void TransactionCommitted(DbTransaction transaction, TransactionEndEventData eventData) =>
        Publish(transaction);

    public override Task TransactionCommittedAsync(
        DbTransaction transaction,
        TransactionEndEventData eventData,
        CancellationToken cancellationToken = default
    )
    {
        Publish(transaction);
        return Task.CompletedTask;
    }

    public override void TransactionRolledBack(DbTransaction transaction, TransactionEndEventData eventData) =>
        Uncommitted.Remove(transaction);

    public override Task TransactionRolledBackAsync(
        DbTransaction transaction,
        TransactionEndEventData eventData,
        CancellationToken cancellationToken = default
    )
    {
        Uncommitted.Remove(transaction);
        return Task.CompletedTask;
    }

    /// <summary>A commit whose answer was lost may have worked.</summary>
    public override void TransactionFailed(DbTransaction transaction, TransactionErrorEventData eventData)
    {
        if (eventData.Action == "Commit")
        {
            Publish(transaction);
        }
    }

    public override Task TransactionFailedAsync(
        DbTransaction transaction,
        TransactionErrorEventData eventData,
        CancellationToken cancellationToken = default
    )
    {
        TransactionFailed(transaction, eventData);
        return Task.CompletedTask;
    }

    private static void Hold(DbTransaction transaction, DataTracker tracker, WriteSet written)
    {
        var held = Uncommitted.GetValue(transaction, _ => new() { IsForeign = true });
        lock (held)
        {
            if (held.IsForeign && !held.IsWatched)
            {
                held.IsWatched = true;
                _ = PublishWhenOverAsync(transaction, held);
                tracker.BeforeAnswer(() => PublishIfOver(transaction, held));
            }

            held.Tracker = tracker;
            held.Written.Add(written);
        }
    }

    private static void Publish(DbTransaction transaction, bool onlyIfForeign = false)
    {
        if (Uncommitted.Remove(transaction, out var held) && (held.IsForeign || !onlyIfForeign))
        {
            held.Publish();
        }
    }

    private static void PublishUnlessAborted(Transaction? ended, DataTracker tracker, WriteSet written)
    {
        if (ended?.TransactionInformation.Status != TransactionStatus.Aborted)
        {
            tracker.Written(written);
        }
    }

    /// <summary>A transaction that the app began outside EF Core may end outside it too, and then nothing tells how.</summary>
    private static async Task PublishWhenOverAsync(DbTransaction transaction, Held held)
    {
        do
        {
            await Task.Delay(BetweenLooks).ConfigureAwait(false);
        } while (!PublishIfOver(transaction, held));
    }

    private static bool PublishIfOver(DbTransaction transaction, Held held)
    {
        // The writer's own look must not come between the timer's and its publishing.
        lock (held)
        {
            if (!Uncommitted.TryGetValue(transaction, out var current) || !ReferenceEquals(current, held))
            {
                return true;
            }

            if (IsOpen(transaction))
            {
                return false;
            }

            Publish(transaction);
            return true;
        }
    }

    private static bool IsOpen(DbTransaction transaction)
    {
        try
        {
            // Most providers clear the connection, but Npgsql only throws for this. With SQL Server's, reading it can end the transaction.
            if (transaction.GetType().Namespace == "Npgsql")
            {
                _ = transaction.IsolationLevel;
            }
            return transaction.Connection is { State: not (ConnectionState.Closed or ConnectionState.Broken) };
        }
        catch (InvalidOperationException)
        {
            return false;
        }
    }

    private sealed class Held
    {
        /// <summary>Whether it may end without EF Core knowing.</summary>
        public bool IsForeign { get; set; }

        public bool IsWatched { get; set; }

        public WriteSet Written { get; } = new();

        public DataTracker? Tracker { get; set; }

        public void Publish()
        {
            lock (this)
            {
                Tracker?.Written(Written);
            }
        }
    }
}
