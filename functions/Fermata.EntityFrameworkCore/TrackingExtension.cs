using Fermata.Freshness;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Storage;

namespace Fermata.EntityFrameworkCore;

/// <summary>Puts the tracking among EF Core's own services, where it comes before the app's interceptors.</summary>
internal sealed class TrackingExtension(DataTracker tracker) : IDbContextOptionsExtension
{
    public DataTracker Tracker => tracker;

    public DbContextOptionsExtensionInfo Info => field ??= new Description(this);

    public static DataTracker TrackerOf(DbContext context) =>
        context.GetService<IDbContextOptions>().FindExtension<TrackingExtension>()!.Tracker;

    public void ApplyServices(IServiceCollection services)
    {
        if (!services.Any(service => service.ServiceType == typeof(IQuerySqlGeneratorFactory)))
        {
            // With no provider yet, Validate says what to do.
            if (services.Any(service => service.ServiceType == typeof(IDatabase)))
            {
                Wrap<IDatabase, UntrackedDatabase>(services);
            }

            return;
        }

        services.AddScoped<LoadedRows>();
        services.AddScoped<IResettableService>(scope => scope.GetRequiredService<LoadedRows>());

        Wrap<IQuerySqlGeneratorFactory, NotingGeneratorFactory>(services);
        Wrap<IDatabase, NotingDatabase>(services);
        services.AddSingleton<IInterceptor, CommandWatcher>();
        services.AddSingleton<IInterceptor, TransactionWatcher>();
    }

    public void Validate(IDbContextOptions options)
    {
        if (
            options
                .Extensions.SkipWhile(extension => extension != this)
                .Any(extension => extension.Info.IsDatabaseProvider)
        )
        {
            throw new InvalidOperationException(
                "Call UseFermata after the provider: db.UseSqlServer(…).UseFermata(services)."
            );
        }

        var core = options.FindExtension<CoreOptionsExtension>();
        var isWrapped = (Type service) => service == typeof(IDatabase) || service == typeof(IQuerySqlGeneratorFactory);
        if (
            core?.InternalServiceProvider is not null
            || core?.ReplacedServices?.Keys.Any(key => isWrapped(key.Item1)) == true
        )
        {
            throw new InvalidOperationException(
                "UseFermata cannot track a context that has UseInternalServiceProvider, or that replaces IDatabase or IQuerySqlGeneratorFactory."
            );
        }
    }

    private static void Wrap<TService, TWrapper>(IServiceCollection services)
        where TWrapper : TService
    {
        var original = services.Last(service => service.ServiceType == typeof(TService));
        var create = ActivatorUtilities.CreateFactory<TWrapper>([typeof(TService)]);
        var createOriginal = original.ImplementationType is { } type
            ? ActivatorUtilities.CreateFactory(type, [])
            : null;
        services.Remove(original);
        services.Add(new(typeof(TService), provider => create(provider, [Original(provider)])!, original.Lifetime));

        object Original(IServiceProvider provider) =>
            original.ImplementationInstance
            ?? original.ImplementationFactory?.Invoke(provider)
            ?? createOriginal!(provider, null);
    }

    private sealed class Description(IDbContextOptionsExtension extension) : DbContextOptionsExtensionInfo(extension)
    {
        public override bool IsDatabaseProvider => false;

        public override string LogFragment => "using Fermata ";

        public override int GetServiceProviderHashCode() => 0;

        public override bool ShouldUseSameServiceProvider(DbContextOptionsExtensionInfo other) => other is Description;

        public override void PopulateDebugInfo(IDictionary<string, string> debugInfo) => debugInfo["Fermata"] = "1";
    }
}
