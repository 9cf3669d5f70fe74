using Azure.Storage.Blobs;
using Fermata.Freshness;
using Fermata.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace Fermata.Tests.Data;

/// <summary>The engine's side of the tracking, with its log in memory and no pages.</summary>
internal sealed class Tracking : IDisposable
{
    private readonly Invalidations _invalidations;
    private readonly DataChanges _changes;

    public Tracking()
    {
        var storage = new BlobStorage(
            Task.FromResult<BlobContainerClient?>(null),
            new(),
            NullLogger<BlobStorage>.Instance
        );
        _invalidations = new(storage, TimeProvider.System, NullLogger<Invalidations>.Instance);
        _changes = new(_invalidations, storage, TimeProvider.System, NullLogger<DataChanges>.Instance);
        Services = new ServiceCollection()
            .AddSingleton(new DataTracker(_invalidations, _changes, storage))
            .BuildServiceProvider();
    }

    public ServiceProvider Services { get; }

    /// <summary>With all writes so far.</summary>
    public async Task<InvalidationLog> LogAsync()
    {
        await _changes.FlushAsync();
        return _invalidations.Current!;
    }

    /// <summary>Runs it as a shell's call, and gives the keys that the shell would depend on.</summary>
    public static async Task<string[]> KeysOfAsync(Func<Task> query)
    {
        var reads = PageReads.Current.Value = new();
        await query();
        return reads.ToDependencies()?.Keys ?? [];
    }

    /// <summary>As another instance would.</summary>
    public Task AppendAsync(params string[] keys) => _invalidations.AppendAsync(keys);

    public void Dispose()
    {
        Services.Dispose();
        _invalidations.Dispose();
    }
}
