using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Fermata.Diagnostics;

namespace Fermata.Protocol;

/// <summary>
/// Where the time of one render goes: its holes, and their calls and fetches. render-bundle/src/process/spans.ts tells of them.
/// It exists only while a listener records the render, or in Development.
/// </summary>
internal sealed class RenderTrace
{
    private const int MostLines = 50;

    private readonly Lock _lock = new();
    private readonly Part _root;
    private readonly Dictionary<int, Part> _byNumber = [];
    private Part _ofNextCall;
    private bool _isOver;

    public RenderTrace(Activity? render, string name) => _byNumber[0] = _ofNextCall = _root = new(name, render);

    private static ReadOnlySpan<byte> TraceparentCall => "#traceparent\n"u8;

    public void Take(byte[] json)
    {
        var told = JsonElement.Parse(json);
        var (kind, number) = (told[0].ToString(), told[1].GetInt32());
        lock (_lock)
        {
            if (_isOver)
            {
                return;
            }

            switch (kind)
            {
                case "call":
                    _ofNextCall = _byNumber[number];
                    break;
                case "end":
                    _byNumber[number].End = TimeOf(told[2]);
                    break;
                case "fail":
                    _byNumber[number].Failure ??= told[2].ToString();
                    break;
                default:
                    _byNumber[number] = Begin(kind, told[4].ToString(), TimeOf(told[2]), _byNumber[told[3].GetInt32()]);
                    break;
            }
        }
    }

    /// <summary>Passes a call into .NET on, as a child of the span that has made it.</summary>
    public void Pass(
        IServiceCalls? services,
        uint number,
        ReadOnlyMemory<byte> call,
        Action<ReadOnlyMemory<byte>> answer
    )
    {
        Part parent;
        lock (_lock)
        {
            parent = _ofNextCall;
            _ofNextCall = _root;
        }

        if (call.Span.SequenceEqual(TraceparentCall))
        {
            answer(Encoding.ASCII.GetBytes($"={parent.Activity?.Id}"));
            return;
        }

        // Fermata's own calls, and those that steer a stream, have no name of a method.
        var name = Encoding.UTF8.GetString(call.Span[..Math.Max(0, call.Span.IndexOf((byte)'\n'))]);
        var timed = new Part(name, null);
        if (name is [not '#', ..])
        {
            lock (_lock)
            {
                parent.Children.Add(timed);
            }
        }

        services?.Receive(number, call, Answer, parent.Activity?.Context);

        void Answer(ReadOnlyMemory<byte> bytes)
        {
            timed.End = DateTimeOffset.UtcNow;
            answer(bytes);
        }
    }

    /// <summary>Ends every activity. Gives a line for each part, for the log.</summary>
    public IEnumerable<string> Finish()
    {
        var ambient = Activity.Current;
        List<(Part Part, int Depth)> parts;
        lock (_lock)
        {
            _isOver = true;
            _root.End = DateTimeOffset.UtcNow;
            parts = [.. _root.WithDescendants(0)];
        }

        parts.ForEach(one => one.Part.Stop());
        Activity.Current = ambient is { IsStopped: false } ? ambient : null;
        return parts.Take(MostLines).Select(one => new string(' ', 2 * Math.Max(0, one.Depth - 1)) + one.Part);
    }

    private static DateTimeOffset TimeOf(JsonElement milliseconds) =>
        DateTimeOffset.UnixEpoch.AddMilliseconds(milliseconds.GetDouble());

    private static Part Begin(string kind, string name, DateTimeOffset start, Part parent)
    {
        var isHole = kind == "hole";
        var part = new Part(isHole ? $"hole {name}" : name, null) { Start = start };
        parent.Children.Add(part);
        if (parent.Activity is null)
        {
            return part;
        }

        // This runs on the connection's own loop, which all renders share.
        var ambient = Activity.Current;
        part.Activity = Telemetry.Activities.StartActivity(
            $"fermata.{kind}",
            isHole ? ActivityKind.Internal : ActivityKind.Client,
            parent.Activity.Context,
            [isHole ? new("hole", name) : new("url.full", name.Split(' ')[^1])],
            startTime: start
        );
        part.Activity?.DisplayName = part.Name;
        Activity.Current = ambient;
        return part;
    }

    private sealed class Part(string name, Activity? activity)
    {
        public string Name => name;

        public Activity? Activity { get; set; } = activity;

        public DateTimeOffset Start { get; init; } = DateTimeOffset.UtcNow;

        public DateTimeOffset? End { get; set; }

        public string? Failure { get; set; }

        public List<Part> Children { get; } = [];

        public IEnumerable<(Part Part, int Depth)> WithDescendants(int depth) =>
            Children.SelectMany(child => child.WithDescendants(depth + 1)).Prepend((this, depth));

        public void Stop()
        {
            if (End is null)
            {
                Failure ??= "Unfinished";
                End = DateTimeOffset.UtcNow;
            }

            Activity?.SetStatus(Failure is null ? ActivityStatusCode.Unset : ActivityStatusCode.Error, Failure);
            Activity?.SetEndTime(End.Value.UtcDateTime).Stop();
        }

        public override string ToString() =>
            string.Create(
                CultureInfo.InvariantCulture,
                $"{name}: {(End - Start)?.TotalMilliseconds:0} ms{(Failure is null ? "" : $" ({Failure})")}"
            );
    }
}
