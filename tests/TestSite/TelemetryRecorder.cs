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
            ShouldListenTo = source => source.Name is "Fermata" or "System.Net.Http",
            Sample = Sample,
            ActivityStopped = Note,
        };
        ActivitySource.AddActivityListener(_activities);
    }

    public ConcurrentDictionary<string, bool> Seen { get; } = new();

    /// <summary>The spans of the traces that tests have asked for, whose ids start with "7ace".</summary>
    public ConcurrentQueue<object> Spans { get; } = new();

    /// <summary>How many requests of HttpClient would each have been a trace of their own.</summary>
    public int LoneRequests { get; private set; }

    public void Dispose()
    {
        _meters.Dispose();
        _activities.Dispose();
    }

    private ActivitySamplingResult Sample(ref ActivityCreationOptions<ActivityContext> options)
    {
        if (options.Source.Name != "Fermata")
        {
            LoneRequests += options.Parent == default ? 1 : 0;
            return ActivitySamplingResult.None;
        }

        return options.Parent.TraceId.ToString().StartsWith("7ace", StringComparison.Ordinal)
            ? ActivitySamplingResult.AllDataAndRecorded
            : ActivitySamplingResult.AllData;
    }

    private void Note(Activity activity)
    {
        Seen[activity.OperationName] = true;
        if (activity.Recorded)
        {
            Spans.Enqueue(
                new
                {
                    activity.Id,
                    Parent = activity.ParentSpanId.ToString(),
                    Name = activity.DisplayName,
                    Start = activity.StartTimeUtc,
                    End = activity.StartTimeUtc + activity.Duration,
                    Failure = activity.StatusDescription,
                }
            );
        }
    }
}
