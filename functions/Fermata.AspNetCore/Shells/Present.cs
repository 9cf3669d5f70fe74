using Fermata.Configuration;
using Fermata.Freshness;
using Fermata.Storage;

namespace Fermata.Shells;

/// <summary>Gathers all that a decision about a shell may depend on.</summary>
internal sealed class Present(
    Invalidations invalidations,
    DataChanges changes,
    BlobStorage storage,
    FermataOptions options,
    [EngineClock] TimeProvider time
)
{
    public Moment Moment =>
        new(
            time.GetUtcNow(),
            invalidations.Current,
            changes.Unpublished,
            storage.Exists && !storage.Available,
            options.DataMaxAge
        );
}
