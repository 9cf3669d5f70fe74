using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.EntityFrameworkCore.Update;

namespace Fermata.EntityFrameworkCore;

/// <summary>Sees what SaveChanges really writes: after every interceptor has added its rows, and with the keys that the database gave.</summary>
internal sealed class NotingDatabase(IDatabase original, LoadedRows loaded) : IDatabase
{
    public int SaveChanges(IList<IUpdateEntry> entries)
    {
        try
        {
            var count = original.SaveChanges(entries);
            Note(entries);
            return count;
        }
        catch (Exception exception) when (MayHaveWritten(exception, entries))
        {
            Note(entries);
            throw;
        }
    }

    public async Task<int> SaveChangesAsync(IList<IUpdateEntry> entries, CancellationToken cancellationToken = default)
    {
        try
        {
            var count = await original.SaveChangesAsync(entries, cancellationToken).ConfigureAwait(false);
            Note(entries);
            return count;
        }
        catch (Exception exception) when (MayHaveWritten(exception, entries))
        {
            Note(entries);
            throw;
        }
    }

    public Func<QueryContext, TResult> CompileQuery<TResult>(Expression query, bool async) =>
        original.CompileQuery<TResult>(query, async);

    [Experimental("EF9100")]
    public Expression<Func<QueryContext, TResult>> CompileQueryExpression<TResult>(Expression query, bool async) =>
        original.CompileQueryExpression<TResult>(query, async);

    /// <summary>A statement that the database has refused is rolled back with the rest. A lost connection leaves it in doubt.</summary>
    private static bool MayHaveWritten(Exception exception, IList<IUpdateEntry> entries)
    {
        var isRefusal =
            exception is DbUpdateException { InnerException: var cause }
            && (cause is null || DatabaseErrors.IsRefusal(cause));
        return !isRefusal || entries[0].Context.Database.AutoTransactionBehavior == AutoTransactionBehavior.Never;
    }

    private void Note(IList<IUpdateEntry> entries)
    {
        if (entries is [{ Context: var context }, ..])
        {
            var saved = new SavedRows(loaded, TrackingExtension.TrackerOf(context).Log);
            TransactionWatcher.PublishWhenCommitted(context, saved.Of(entries));
        }
    }
}
