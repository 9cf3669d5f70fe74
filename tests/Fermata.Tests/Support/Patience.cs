using System.Collections;

namespace Fermata.Tests.Support;

/// <summary>Bounds every wait. The limit is far beyond what any should take: it ends a hang, and measures nothing.</summary>
public static class Patience
{
    public static TimeSpan Limit { get; } = TimeSpan.FromSeconds(40);

    public static Task Bounded(this Task task) => task.WaitAsync(Limit);

    public static Task<T> Bounded<T>(this Task<T> task) => task.WaitAsync(Limit);

    /// <summary>For state in another process, which sends no event.</summary>
    public static async Task<T> UntilAsync<T>(Func<Task<T>> look, Func<T, bool> holds)
    {
        for (var giveUp = DateTime.UtcNow + Limit; ; await Task.Delay(50))
        {
            var seen = await look();
            if (holds(seen))
            {
                return seen;
            }

            if (DateTime.UtcNow > giveUp)
            {
                Assert.Fail($"Still not as expected: {Describe(seen)}");
            }
        }
    }

    public static Task UntilAsync(Func<bool> holds) => UntilAsync(() => Task.FromResult(holds()), held => held);

    /// <summary>Keeps a step coming while the site's own clock runs, and leaves the other lanes their share of the CPU.</summary>
    public static async Task RepeatAsync(Func<Task> step, Func<bool> until)
    {
        for (var giveUp = DateTime.UtcNow + Limit; !until(); await Task.Delay(20))
        {
            Assert.True(DateTime.UtcNow < giveUp, "The step was repeated in vain.");
            await step();
        }
    }

    private static string Describe(object? seen) =>
        seen is ICollection items ? $"[{string.Join(", ", items.Cast<object>())}]" : $"{seen}";
}
