namespace Fermata.Freshness;

/// <summary>What the calls of one action or render have saved, so that its visitor can be shown that.</summary>
internal sealed class Saves
{
    private readonly Lock _lock = new();
    private readonly List<Task<bool>> _publishing = [];
    private readonly List<Action> _checks = [];

    /// <summary>Those of the call that the current code is part of.</summary>
    public static AsyncLocal<Saves?> Current { get; } = new();

    public void Add(Task<bool> publishing)
    {
        lock (_lock)
        {
            _publishing.Add(publishing);
        }
    }

    /// <summary>For a transaction whose end nothing reports. It is run before anyone asks what was saved.</summary>
    public void AddCheck(Action check)
    {
        lock (_lock)
        {
            _checks.Add(check);
        }
    }

    /// <summary>Whether all of it is in the log, after a short wait. Null if nothing was saved.</summary>
    public async Task<bool?> ArePublishedAsync()
    {
        // What a check finds is then added here.
        Current.Value = this;
        Array.ForEach(CopyOf(_checks), check => check());
        var published = await Task.WhenAll(CopyOf(_publishing));
        return published.Length == 0 ? null : !published.Contains(false);
    }

    private T[] CopyOf<T>(List<T> list)
    {
        lock (_lock)
        {
            return [.. list];
        }
    }
}
