using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Fermata.Bundles;
using Fermata.Freshness;
using Fermata.Protocol;
using Fermata.Rendering;
using Fermata.Requests;
using Microsoft.AspNetCore.Localization;

namespace Fermata.Services;

/// <summary>One render, as the maker of calls into .NET. Whose calls they are is fixed here, and never taken from Node.</summary>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "Calls may outlive the render. The token source holds no handle, and its timer ends by itself."
)]
internal sealed class Caller(ServiceDispatcher dispatcher, int callsAtOnce) : IServiceCalls
{
    private static readonly AsyncLocal<Caller?> Running = new();

    private readonly Lock _lock = new();
    private readonly List<Made> _made = [];
    private readonly Dictionary<uint, CallStream> _streams = [];
    private List<Made> _ofEarlierTry = [];
    private DateTimeOffset _deadline;
    private CancellationTokenSource? _cancellation;
    private Queue<Action>? _waiting;
    private int _running;
    private bool _ended;

    /// <summary>Whose call the current code is part of, if any.</summary>
    public static Caller? Current => Running.Value;

    /// <summary>Null for a shell, a fragment and <c>paths()</c>.</summary>
    public SharedRequest? Request { get; init; }

    /// <summary>Whether the render is over. Calls that nobody awaited may still run.</summary>
    public bool HasEnded => _ended;

    /// <summary>What the methods' guards have refused, by method.</summary>
    public ConcurrentDictionary<string, GuardRefusal> Refusals => LazyInitializer.EnsureInitialized(ref field);

    /// <summary>For calls that have no request, also those of a fragment that one of these renders.</summary>
    public required Variant Variant { get; init; }

    /// <summary>Set for a fragment that has one from where it is rendered, whether or not shells vary by it.</summary>
    public RequestCulture? Culture { get; init; }

    /// <summary>Whether its calls have run in the request's own scope, and so may have left unsaved changes there.</summary>
    public bool HasUsedRequestScope => Request?.ScopedState is not null && _made.Count > 0;

    /// <summary>Set for a shell and a live page.</summary>
    public ConcurrentDictionary<string, bool>? Tags { get; init; }

    /// <summary>Set for a shell and a live page, and for a fragment that one of their calls renders.</summary>
    public PageReads? Reads { get; init; }

    public Saves Saves => LazyInitializer.EnsureInitialized(ref field);

    public ActivityContext Trace { get; } = Activity.Current?.Context ?? default;

    /// <summary>How many calls into .NET this render is itself inside of.</summary>
    public int Depth { get; } = NodeClient.Depth.Value;

    public void AddTag(string tag) => Tags?[tag] = true;

    public void Begin(DateTimeOffset deadline)
    {
        lock (_lock)
        {
            _deadline = deadline;
            _ofEarlierTry = [.. _made];
            StopStreams();
        }
    }

    /// <summary>For an action whose result streams.</summary>
    public void Extend(TimeSpan fromNow)
    {
        lock (_lock)
        {
            _deadline = DateTimeOffset.UtcNow + fromNow;
            _cancellation?.CancelAfter(fromNow);
        }
    }

    public void Receive(
        uint number,
        ReadOnlyMemory<byte> call,
        Action<ReadOnlyMemory<byte>> answer,
        ActivityContext? parent
    )
    {
        // The reader of a stream asks for more with a plus, and ends it with a minus.
        if (call.Span is [(byte)'+' or (byte)'-'])
        {
            Steer(number, wantsMore: call.Span[0] == '+');
            return;
        }
        var message = new CallMessage(call) { Parent = parent };
        lock (_lock)
        {
            if (_ended)
            {
                return;
            }

            _cancellation ??= new(TimeSpan.FromTicks(Math.Max(0, (_deadline - DateTimeOffset.UtcNow).Ticks)));

            var result = FromEarlierTry(message);
            if (result is null)
            {
                var made = new Made(message, new(), _streams[number] = new(answer, PauseAsync));
                _made.Add(made);
                InTurn(() => dispatcher.Starter.Start(message.Method, Request?.Flow, () => RunAsync(made)));
                result = made.Result.Task;
            }

            result.ContinueWith(
                done => answer(done.Result),
                CancellationToken.None,
                TaskContinuationOptions.ExecuteSynchronously,
                TaskScheduler.Default
            );
        }
    }

    /// <summary>A call that nobody awaited may run on to the deadline, unless the render was cut off.</summary>
    public void End(bool whole)
    {
        lock (_lock)
        {
            _ended = true;
            StopStreams();
            if (_made.TrueForAll(made => made.Result.Task.IsCompleted))
            {
                _cancellation?.CancelAfter(Timeout.Infinite);
            }
            else if (!whole)
            {
                _ = _cancellation!.CancelAsync();
            }
        }
    }

    /// <summary>To be called from the request's flow after the render. Waits for the calls that need the request to last.</summary>
    public async Task LeaveAsync(HttpContext context)
    {
        lock (_lock)
        {
            _ended = true;
        }

        if (Request!.MustOutlastCalls && Unfinished() is { Length: > 0 } calls)
        {
            await Task.WhenAll(calls);
        }

        await Request.CloseAsync(context);
    }

    /// <summary>Whether <see cref="LeaveAsync"/> would wait.</summary>
    public bool HoldsRequest => Request!.MustOutlastCalls && Unfinished().Length > 0;

    private Task[] Unfinished()
    {
        lock (_lock)
        {
            return [.. _made.Select(made => made.Result.Task).Where(call => !call.IsCompleted)];
        }
    }

    /// <summary>A render that is tried again gets the answers that it was given before, so that no write is repeated.</summary>
    private Task<ReadOnlyMemory<byte>>? FromEarlierTry(CallMessage call)
    {
        if (_ofEarlierTry.Count == 0)
        {
            return null;
        }

        if (_ofEarlierTry.Find(made => made.Call.IsSameAs(call)) is { } same)
        {
            _ofEarlierTry.Remove(same);
            return same.Stream.IsOpen
                ? Task.FromResult(
                    Answer.Mistake($"The stream of {call.Method} was cut off when this render lost its process.")
                )
                : same.Result.Task;
        }

        if (!_ofEarlierTry.Exists(made => made.Call.Method == call.Method))
        {
            return null;
        }

        return Task.FromResult(
            Answer.Mistake(
                $"{call.Method} was called with other arguments before this render lost its process, and is not run again."
            )
        );
    }

    private void Steer(uint number, bool wantsMore)
    {
        lock (_lock)
        {
            var stream = _streams.GetValueOrDefault(number);
            if (wantsMore)
            {
                stream?.AskForMore();
                return;
            }

            stream?.Stop();
        }
    }

    private void StopStreams()
    {
        foreach (var stream in _streams.Values)
        {
            stream.Stop();
        }
    }

    /// <summary>To be called under the lock.</summary>
    private void InTurn(Action start)
    {
        var mostAtOnce = Request?.ScopedState is null ? callsAtOnce : 1;
        if (_running >= mostAtOnce)
        {
            (_waiting ??= []).Enqueue(start);
            return;
        }

        _running++;
        start();
    }

    private void EndTurn()
    {
        lock (_lock)
        {
            _running--;
            if (_waiting is { Count: > 0 })
            {
                InTurn(_waiting.Dequeue());
            }
        }
    }

    private async Task PauseAsync(Task until)
    {
        EndTurn();
        await until.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_lock)
        {
            InTurn(turn.SetResult);
        }

        await turn.Task;
    }

    private async Task RunAsync(Made made)
    {
        Running.Value = this;
        PageReads.Current.Value = Reads;
        Saves.Current.Value = Saves;
        var result = await dispatcher.RunAsync(made.Call, this, made.Stream, _cancellation!.Token);
        EndTurn();
        made.Result.SetResult(result);
    }

    private sealed record Made(CallMessage Call, TaskCompletionSource<ReadOnlyMemory<byte>> Result, CallStream Stream);
}
