using Fermata.EntityFrameworkCore;
using Fermata.Freshness;
using Fermata.Registration;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Microsoft.EntityFrameworkCore;

/// <summary>Ties Fermata's shells to what they read with EF Core.</summary>
public static class FermataDbContextExtensions
{
    /// <summary>Makes each committed write refresh the shells that have read its rows. Call it after the provider's own <c>Use…</c>.</summary>
    /// <example><code>builder.Services.AddDbContext&lt;ShopDb&gt;((services, db) => db.UseSqlite(connection).UseFermata(services));</code></example>
    public static DbContextOptionsBuilder UseFermata(this DbContextOptionsBuilder builder, IServiceProvider services)
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(services);
        var tracker = services.GetService<DataTracker>() ?? WriterOnly.TrackerFor(services);
        ((IDbContextOptionsBuilderInfrastructure)builder).AddOrUpdateExtension(new TrackingExtension(tracker));
        return builder;
    }

    /// <inheritdoc cref="UseFermata(DbContextOptionsBuilder, IServiceProvider)"/>
    public static DbContextOptionsBuilder<TContext> UseFermata<TContext>(
        this DbContextOptionsBuilder<TContext> builder,
        IServiceProvider services
    )
        where TContext : DbContext =>
        (DbContextOptionsBuilder<TContext>)UseFermata((DbContextOptionsBuilder)builder, services);
}
