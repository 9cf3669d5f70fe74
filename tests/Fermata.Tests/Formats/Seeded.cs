using CsCheck;

namespace Fermata.Tests.Formats;

internal static class Seeded
{
    /// <summary>The same cases on every run. CsCheck's own seed fixes only the first.</summary>
    public static void ForAll<T>(this Gen<T> cases, Action<T> property)
    {
        for (var seed = 1u; seed <= 200; seed++)
        {
            cases.Sample(property, seed: new PCG(seed, seed * 0x9E3779B97F4A7C15).ToString(), iter: 1, threads: 1);
        }
    }
}
