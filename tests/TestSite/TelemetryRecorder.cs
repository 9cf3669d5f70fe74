using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Fermata;

/// <summary>Listens as an exporter would, and keeps the names that it hears.</summary>
internal sealed class TelemetryRecorder : IDisposable
{
    private readonly MeterListener _meters = new();
    private readonly ActivityListener _activities;

    public TelemetryRecorder()
    {
        _meters.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Name == "Fermata")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        _meters.SetMeasurementEventCallback<long>((instrument, _, _, _) => Seen[instrument.Name] = true);
        _meters.SetMeasurementEventCallback<double>((instrument, _, _, _) => Seen[instrument.Name] = true);
        _meters.Start();

        _activities = new()
        {
            ShouldListenTo = source => source.Name == "Fermata",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = activity => Seen[activity.OperationName] = true,
        };
        ActivitySource.AddActivityListener(_activities);
    }

    public ConcurrentDictionary<string, bool> Seen { get; } = new();

    public void Dispose()
    {
        _meters.Dispose();
        _activities.Dispose();
    }
}
