using Fermata.Configuration;

namespace Fermata.Pool;

/// <summary>The processes, and which of them gets the next render. <see cref="Supervisor"/> keeps it filled.</summary>
internal sealed class NodePool(FermataOptions options)
{
    private readonly Lock _lock = new();
    private readonly List<NodeProcess> _processes = [];
    private readonly TaskCompletionSource _strained = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _wanted = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private TaskCompletionSource? _changed;

    /// <summary>Completes when a render has first had to wait for a process.</summary>
    public Task Wanted => _wanted.Task;

    public bool HasReadyProcess => Processes.Any(process => process.State == ProcessState.Ready);

    /// <summary>Completes when one process has first proved too few.</summary>
    public Task Strained => _strained.Task;

    /// <summary>Why the last start failed, until one succeeds.</summary>
    public string? StartFailure { get; private set; }

    public NodeProcess[] Processes
    {
        get
        {
            lock (_lock)
            {
                return [.. _processes];
            }
        }
    }

    /// <summary>The least busy process that is ready. Waits for one to start, unless starts are failing.</summary>
    public async ValueTask<NodeProcess?> TakeAsync(
        NodeProcess[] except,
        bool evenIfFull,
        CancellationToken cancellation
    )
    {
        var giveUp = Environment.TickCount64 + (long)options.Pool.StartTimeout.TotalMilliseconds;
        while (true)
        {
            Task changed;
            lock (_lock)
            {
                var best = LeastBusy(except);
                if (best is not null && (evenIfFull || best.Active < options.Pool.RendersPerProcess))
                {
                    best.Active++;
                    return best;
                }

                if ((best is null && StartFailure is not null) || Environment.TickCount64 >= giveUp)
                {
                    return null;
                }

                _wanted.TrySetResult();
                if (best is not null)
                {
                    MarkStrained();
                }

                changed = Changed();
            }

            var patience = TimeSpan.FromMilliseconds(Math.Max(0, giveUp - Environment.TickCount64));
            await changed.WaitAsync(patience, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    public void MarkStrained() => _strained.TrySetResult();

    public void Release(NodeProcess process) => Change(() => process.Active--);

    public void Add(NodeProcess process) => Change(() => _processes.Add(process));

    public void Remove(NodeProcess process) => Change(() => _processes.Remove(process));

    public void MarkReady(NodeProcess process) =>
        Change(() =>
        {
            process.State = ProcessState.Ready;
            StartFailure = null;
        });

    public void MarkFailed(string reason) => Change(() => StartFailure = reason);

    /// <summary>Gives a process no more work, and waits until it has finished what it has.</summary>
    public async Task DrainAsync(NodeProcess process, CancellationToken cancellation)
    {
        while (true)
        {
            Task changed;
            lock (_lock)
            {
                process.State = ProcessState.Draining;
                if (process.Active == 0)
                {
                    return;
                }

                changed = Changed();
            }

            await changed.WaitAsync(cancellation);
        }
    }

    private NodeProcess? LeastBusy(NodeProcess[] except)
    {
        NodeProcess? best = null;
        foreach (var process in _processes)
        {
            if (
                process is { State: ProcessState.Ready, Connection.IsOpen: true }
                && !except.Contains(process)
                && (best is null || process.Active < best.Active)
            )
            {
                best = process;
            }
        }

        return best;
    }

    private Task Changed() => (_changed ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;

    private void Change(Action change)
    {
        lock (_lock)
        {
            change();
            _changed?.SetResult();
            _changed = null;
        }
    }
}
