using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using Fermata.Freshness;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.EntityFrameworkCore.Update;

namespace Fermata.EntityFrameworkCore;

/// <summary>A provider with no SQL, such as Cosmos DB's, has no tables to track. Its shells at least expire, and the log says so.</summary>
internal sealed partial class UntrackedDatabase(IDatabase original, IDatabaseProvider provider, ILoggerFactory logs)
    : IDatabase
{
    private static readonly ConcurrentDictionary<string, bool> Warned = new();

    public int SaveChanges(IList<IUpdateEntry> entries) => original.SaveChanges(entries);

    public Task<int> SaveChangesAsync(IList<IUpdateEntry> entries, CancellationToken cancellationToken = default) =>
        original.SaveChangesAsync(entries, cancellationToken);

    public Func<QueryContext, TResult> CompileQuery<TResult>(Expression query, bool async)
    {
        if (Warned.TryAdd(provider.Name, true))
        {
            LogUntracked(logs.CreateLogger("Fermata.EntityFrameworkCore"), provider.Name);
        }

        var run = original.CompileQuery<TResult>(query, async);
        return context =>
        {
            PageReads.Current.Value?.Add(new());
            return run(context);
        };
    }

    [Experimental("EF9100")]
    public Expression<Func<QueryContext, TResult>> CompileQueryExpression<TResult>(Expression query, bool async) =>
        original.CompileQueryExpression<TResult>(query, async);

    [LoggerMessage(
        812,
        LogLevel.Warning,
        "UseFermata cannot track {Provider}, which is not relational. A shell that reads it is renewed only after Fermata:DataMaxAge, unless you use tags."
    )]
    private static partial void LogUntracked(ILogger logger, string provider);
}
