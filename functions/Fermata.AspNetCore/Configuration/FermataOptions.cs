namespace Fermata.Configuration;

/// <summary>The settings under <c>Fermata</c>. docs/settings.md describes each; <see cref="Settings"/> checks them.</summary>
internal sealed class FermataOptions
{
    public TimeSpan RenderTimeout { get; set; } = TimeSpan.FromSeconds(10);

    /// <summary>Azure ends any request at 230 s.</summary>
    public TimeSpan StreamTimeout { get; set; } = TimeSpan.FromMinutes(3);

    public int MaxBodyBytes { get; set; } = 8 * 1024 * 1024;

    public int MaxFormFields { get; set; } = 10_000;

    public int MaxActionValues { get; set; } = 250_000;

    public int MaxCallBytes { get; set; } = 16 * 1024 * 1024;

    /// <summary>Calls into .NET that one render runs side by side.</summary>
    public int CallsAtOnce { get; set; } = 16;

    /// <summary>The <c>revalidate</c> of a shell that has read a database, for writes that nobody has published.</summary>
    public TimeSpan DataMaxAge { get; set; } = TimeSpan.FromMinutes(10);

    /// <summary>Those that get shells, on each instance.</summary>
    public int MaxVariants { get; set; } = 1000;

    /// <summary>As it is written: one origin, or several with commas.</summary>
    public string? PublicOrigin { get; set; }

    internal PublicOrigin[] PublicOrigins { get; set; } = [];

    /// <summary>Empty, or such as <c>/shop</c>.</summary>
    public string PathBase { get; set; } = "";

    /// <summary>Null leaves it to whether dotnet watch has started the app.</summary>
    public bool? HotReload { get; set; }

    public bool Sitemap { get; set; }

    public string? FrontDoorId { get; set; }

    public string BundlePath { get; set; } = Path.Combine(AppContext.BaseDirectory, "bundle");

    /// <summary>The Bicep template states it, because a container may see all of its machine's memory.</summary>
    public int InstanceMegabytes { get; set; } = (int)(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20);

    public int ShellCacheMegabytes { get; set; }

    public PoolOptions Pool { get; } = new();

    public StorageOptions Storage { get; } = new();

    public CspOptions Csp { get; } = new();

    public LiveOptions Live { get; } = new();

    internal sealed class LiveOptions
    {
        /// <summary>Between the questions of a tab, where they are not held.</summary>
        public TimeSpan Interval { get; set; } = TimeSpan.FromSeconds(5);
    }

    internal sealed class PoolOptions
    {
        public int Size { get; set; }

        /// <summary>Whether processes beyond the first wait until it is busy. Only a size that nobody has set is such a limit.</summary>
        internal bool GrowsWithLoad { get; set; }

        /// <summary>What Vite is told, when the app itself has chosen it.</summary>
        internal string? Development { get; set; }

        public string? NodePath { get; set; }

        public int RendersPerProcess { get; set; } = 128;

        public int QueueLength { get; set; } = 512;

        public TimeSpan QueueTimeout { get; set; } = TimeSpan.FromSeconds(5);

        public TimeSpan StartTimeout { get; set; } = TimeSpan.FromSeconds(20);

        public TimeSpan HangTimeout { get; set; } = TimeSpan.FromSeconds(3.5);

        /// <summary>Resident memory at which a process is recycled.</summary>
        public int MemoryLimitMegabytes { get; set; }
    }

    internal sealed class StorageOptions
    {
        /// <summary>The name of the setting that holds the connection.</summary>
        public string Connection { get; set; } = "AzureWebJobsStorage";

        public string Container { get; set; } = "fermata";

        public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(3);

        /// <summary>Whether data-protection keys are kept in the container, in an app that names no place for them.</summary>
        public bool? KeyRing { get; set; }

        /// <summary>How long a build's assets and shells outlast its last instance.</summary>
        public TimeSpan KeepOldBuilds { get; set; } = TimeSpan.FromDays(30);

        /// <summary>For each route, on each instance.</summary>
        public int NewShellsPerHour { get; set; } = 600;
    }

    internal sealed class CspOptions
    {
        public bool Enabled { get; set; } = true;

        /// <summary>Added to the default policy, and written like one.</summary>
        public string Sources { get; set; } = "";
    }
}
