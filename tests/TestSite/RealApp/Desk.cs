using System.Collections.Concurrent;
using System.ComponentModel.DataAnnotations;
using System.Runtime.CompilerServices;
using System.Security.Claims;
using Microsoft.AspNetCore.Authorization;

namespace Fermata.RealApp;

/// <summary>Queries and streams. Each notes what it has done under a test's own key.</summary>
[ReactService, AllowAnonymous]
public sealed class Desk(Lease lease)
{
    private static readonly ConcurrentDictionary<string, ConcurrentQueue<string>> Notes = new();
    private static readonly ConcurrentDictionary<string, TaskCompletionSource> Gates = new();

    [ReactQuery]
    public static string[] Noted(string key) => [.. NotesOf(key)];

    [ReactQuery]
    public static void Release(string key) => GateOf(key).TrySetResult();

    [ReactQuery]
    public static double[] Held(string key) => [Lease.Open(key), GC.GetTotalMemory(forceFullCollection: true)];

    [ReactQuery]
    public static string Who(ClaimsPrincipal user) => user.Identity?.Name ?? "nobody";

    [ReactQuery]
    public static int Measure([MinLength(2)] string text) =>
        text switch
        {
            "missing" => throw new ReactServiceException("No such ticket.", "not-found"),
            "broken" => throw new InvalidOperationException("A secret."),
            _ => text.Length,
        };

    [ReactQuery]
    public static async Task<string> WaitAsync(string key, string text, CancellationToken cancel)
    {
        NotesOf(key).Enqueue($"began {text}");
        try
        {
            await GateOf(key).Task.WaitAsync(cancel);
            NotesOf(key).Enqueue($"finished {text}");
            return text;
        }
        catch (OperationCanceledException)
        {
            NotesOf(key).Enqueue($"cancelled {text}");
            throw;
        }
    }

    /// <summary>Gives one part, and a second once it is released. It fails then if it is told to.</summary>
    [ReactQuery]
    public static async IAsyncEnumerable<string> TalkAsync(
        string key,
        bool fails,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        yield return "first\nline";
        yield return await WaitAsync(key, "second", cancel);
        if (fails)
        {
            throw new InvalidOperationException("A secret.");
        }
    }

    [ReactQuery]
    public static async IAsyncEnumerable<long> TickAsync(int seconds, [EnumeratorCancellation] CancellationToken cancel)
    {
        for (var second = 0; second < seconds; second++)
        {
            await Task.Delay(1000, cancel);
            yield return second;
        }
    }

    public static string Unmarked() => "not for the browser";

    /// <summary>It has no end, never waits, and takes no notice of being cancelled.</summary>
    [ReactQuery]
    public IAsyncEnumerable<string> Flood(string key)
    {
        lease.Take(key);
        return Enumerable.Repeat(new string('x', 16_000), int.MaxValue).ToAsyncEnumerable();
    }

    private static ConcurrentQueue<string> NotesOf(string key) => Notes.GetOrAdd(key, _ => new());

    private static TaskCompletionSource GateOf(string key) =>
        Gates.GetOrAdd(key, _ => new(TaskCreationOptions.RunContinuationsAsynchronously));
}

/// <summary>Counts the scopes that have not been disposed.</summary>
public sealed class Lease : IDisposable
{
    private static readonly ConcurrentDictionary<Lease, string> Taken = new();

    public static int Open(string key) => Taken.Values.Count(other => other == key);

    public void Take(string key) => Taken[this] = key;

    public void Dispose() => Taken.TryRemove(this, out _);
}
