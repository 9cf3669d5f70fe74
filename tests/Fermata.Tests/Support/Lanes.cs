[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly)]
[assembly: Xunit.v3.Parallelization(MaxThreads = 4)]

namespace Fermata.Tests.Support;

/// <summary>Tests take turns, because they share the lab and look at its pool and its blobs. Three more lanes run beside them.</summary>
public static class Lanes
{
    /// <summary>For tests that build, pack or install.</summary>
    public const string Commands = "Commands";

    /// <summary>For tests that start sites of their own.</summary>
    public const string OwnSites = "Own sites";

    /// <summary>For those among them that stop storage or a process, or stall, and spend much of their time waiting.</summary>
    public const string Failures = "Failures";
}
