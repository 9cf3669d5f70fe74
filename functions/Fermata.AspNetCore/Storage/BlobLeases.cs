using Azure;
using Fermata.Configuration;

namespace Fermata.Storage;

/// <summary>
/// Keeps a piece of work to one instance. A lease is a blob that its holder rewrites as a heartbeat and deletes at
/// the end. Blob Storage's own leases last 15 s at the least, which visitors would spend waiting for a dead holder.
/// </summary>
internal sealed class BlobLeases(BlobStorage storage, [EngineClock] TimeProvider time)
{
    private const int BeatLength = 16;

    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PresumedDead = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    /// <summary>Null when storage is down or the wait is over: work done twice is better than work not done.</summary>
    public async Task<IAsyncDisposable?> AcquireAsync(string name, TimeSpan patience)
    {
        var blob = $"leases/{name}";
        var started = time.GetTimestamp();
        Blob? holder = null;
        var holderSeen = started;
        try
        {
            while (storage.Available && time.GetElapsedTime(started) < patience + PresumedDead)
            {
                if (holder is { IsMarked: false, Content.Length: not BeatLength })
                {
                    // Somebody else's blob of that name.
                    return null;
                }

                var isFree = holder is null || time.GetElapsedTime(holderSeen) > PresumedDead;
                var version = isFree ? await storage.TryWriteAsync(blob, Beat(), holder?.ETag) : null;
                if (version is not null)
                {
                    return new Lease(storage, time, blob, version.Value);
                }

                await Task.Delay(Poll, time);
                var current = await storage.ReadAsync(blob, holder);
                if (current?.ETag != holder?.ETag)
                {
                    holderSeen = time.GetTimestamp();
                }

                holder = current;
            }
        }
        catch (StorageException)
        {
            // BlobStorage has logged it.
        }

        return null;
    }

    private static byte[] Beat() => Guid.NewGuid().ToByteArray();

    private sealed class Lease : IAsyncDisposable
    {
        private readonly PeriodicTimer _timer;
        private readonly Task _holding;

        public Lease(BlobStorage storage, [EngineClock] TimeProvider time, string blob, ETag version)
        {
            _timer = new(Heartbeat, time);
            _holding = HoldAsync(storage, blob, version);
        }

        public async ValueTask DisposeAsync()
        {
            _timer.Dispose();
            await _holding;
        }

        private async Task HoldAsync(BlobStorage storage, string blob, ETag? version)
        {
            try
            {
                while (version is not null && await _timer.WaitForNextTickAsync())
                {
                    version = await storage.TryWriteAsync(blob, Beat(), version);
                }

                if (version is not null)
                {
                    await storage.DeleteAsync(blob, version);
                }
            }
            catch (StorageException)
            {
                // The next instance to want it takes it over.
            }
        }
    }
}
