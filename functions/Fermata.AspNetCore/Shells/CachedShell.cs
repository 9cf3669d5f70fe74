namespace Fermata.Shells;

/// <summary>A shell in memory: its state, and the work that is under way for it.</summary>
internal sealed class CachedShell(ShellState first)
{
    private ShellState _state = first;

    public ShellState State => _state;

    public Shell Shell => _state.Shell;

    /// <summary>Gives whether it is in storage. Null until that has been tried.</summary>
    public Task<bool>? Storing { get; set; }

    public bool NeedsStoring => Storing is null or { IsCompletedSuccessfully: true, Result: false };

    /// <summary>The making of its successor, which visitors do not wait for.</summary>
    public Task? Renewal { get; set; }

    public long LastUsed { get; set; }

    /// <summary>What it counts for in the cache.</summary>
    public long Bytes { get; set; }

    public static CachedShell FromStorage(Shell shell) =>
        new(new(shell, shell.Facts.Made)) { Storing = Task.FromResult(true) };

    public void Change(Func<ShellState, ShellState> change) =>
        System.Collections.Immutable.ImmutableInterlocked.Update(ref _state, change);
}
