using System.Text.RegularExpressions;

namespace Fermata.Configuration;

/// <summary>Reads <see cref="FermataOptions"/>, and refuses to start on any setting that is wrong or unknown.</summary>
internal static partial class Settings
{
    public static FermataOptions Read(IConfiguration configuration)
    {
        var section = configuration.GetSection("Fermata");
        RefuseUnknown(configuration);

        var options = new FermataOptions();
        try
        {
            section.Bind(options);
        }
        catch (InvalidOperationException exception)
        {
            throw new SettingException($"A setting is wrong. {exception.Message}");
        }

        var instance = new InstanceSize(options.InstanceMegabytes, Environment.ProcessorCount);
        var pool = options.Pool;
        pool.GrowsWithLoad = section["Pool:Size"] is null;
        if (pool.GrowsWithLoad)
        {
            pool.Size = instance.PoolSize;
        }

        Within("Pool:Size", pool.Size, 1, 64);
        if (section["Pool:MemoryLimitMegabytes"] is null)
        {
            pool.MemoryLimitMegabytes = instance.ProcessMegabytes(pool.Size);
        }

        if (section["ShellCacheMegabytes"] is null)
        {
            options.ShellCacheMegabytes = instance.ShellCacheMegabytes;
        }

        Check(options);
        options.PublicOrigins = Origins(section.GetSection("PublicOrigin"));
        options.PathBase = PathBase(options.PathBase);
        options.BundlePath = Path.GetFullPath(options.BundlePath, AppContext.BaseDirectory);
        return options;
    }

    public static void RefuseUnknown(IConfiguration configuration) =>
        RefuseUnknown(configuration.GetSection("Fermata"), typeof(FermataOptions));

    /// <summary>The setting itself, else a connection string of that name. Null if there is neither.</summary>
    public static IConfigurationSection? Connection(IConfiguration configuration, string name) =>
        new[] { name, $"ConnectionStrings:{name}" }
            .Select(configuration.GetSection)
            .FirstOrDefault(place => !string.IsNullOrWhiteSpace(place.Value) || place.GetChildren().Any());

    private static void Check(FermataOptions options)
    {
        var tenth = TimeSpan.FromSeconds(0.1);
        var hour = TimeSpan.FromHours(1);
        Within("RenderTimeout", options.RenderTimeout, tenth, hour);
        Within("StreamTimeout", options.StreamTimeout, tenth, TimeSpan.FromDays(1));
        Within("MaxBodyBytes", options.MaxBodyBytes, 1, 200 * 1024 * 1024);
        Within("MaxFormFields", options.MaxFormFields, 1, 10_000_000);
        Within("MaxActionValues", options.MaxActionValues, 1, 100_000_000);
        Within("MaxCallBytes", options.MaxCallBytes, 1024, 400 * 1024 * 1024);
        Within("CallsAtOnce", options.CallsAtOnce, 1, 1000);
        Within("DataMaxAge", options.DataMaxAge, tenth, TimeSpan.FromDays(36_500));
        Within("Live:Interval", options.Live.Interval, tenth, hour);
        Within("MaxVariants", options.MaxVariants, 1, 1_000_000);
        Within("InstanceMegabytes", options.InstanceMegabytes, 128, int.MaxValue);
        Within("ShellCacheMegabytes", options.ShellCacheMegabytes, 1, 2000);
        Within("Pool:RendersPerProcess", options.Pool.RendersPerProcess, 1, 10_000);
        Within("Pool:QueueLength", options.Pool.QueueLength, 0, 100_000);
        Within("Pool:QueueTimeout", options.Pool.QueueTimeout, tenth, hour);
        Within("Pool:StartTimeout", options.Pool.StartTimeout, tenth, hour);
        Within("Pool:HangTimeout", options.Pool.HangTimeout, tenth, hour);
        Within("Pool:MemoryLimitMegabytes", options.Pool.MemoryLimitMegabytes, 16, 65_536);
        Within("Storage:Timeout", options.Storage.Timeout, tenth, hour);
        Within("Storage:NewShellsPerHour", options.Storage.NewShellsPerHour, 1, 100_000_000);
        Within(
            "Storage:KeepOldBuilds",
            options.Storage.KeepOldBuilds,
            TimeSpan.FromSeconds(1),
            TimeSpan.FromDays(36_500)
        );

        if (options.FrontDoorId is { Length: > 0 } id && !Guid.TryParseExact(id, "D", out _))
        {
            throw Wrong("FrontDoorId", id, "the Front Door ID on the profile's overview, a GUID");
        }

        if (!ContainerName().IsMatch(options.Storage.Container))
        {
            throw Wrong(
                "Storage:Container",
                options.Storage.Container,
                "3 to 63 lower-case letters, digits and single hyphens"
            );
        }

        if (!PolicyText().IsMatch(options.Csp.Sources))
        {
            throw Wrong(
                "Csp:Sources",
                options.Csp.Sources,
                "written like a policy: img-src https://cdn.example.com; connect-src https:"
            );
        }
    }

    private static void RefuseUnknown(IConfigurationSection section, Type type)
    {
        var properties = type.GetProperties();
        foreach (var child in section.GetChildren())
        {
            var property = properties.FirstOrDefault(known =>
                known.Name.Equals(child.Key, StringComparison.OrdinalIgnoreCase)
            )
                ?? throw new SettingException(
                    $"There is no setting {child.Path}. {section.Path} has: {string.Join(", ", properties.Select(known => known.Name))}."
                );
            if (property.PropertyType.IsNested)
            {
                RefuseUnknown(child, property.PropertyType);
            }
        }
    }

    private static PublicOrigin[] Origins(IConfigurationSection setting)
    {
        const string Wanted = "an origin with no path, such as https://www.example.com, or several with commas";
        var text = setting.Value ?? string.Join(',', setting.GetChildren().Select(child => child.Value));
        var origins = text.Split(
            [',', ';', ' '],
            StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
        );
        return Array.ConvertAll(origins, origin =>
            PublicOrigin.Parse(origin) ?? throw Wrong("PublicOrigin", origin, Wanted)
        );
    }

    private static string PathBase(string? value)
    {
        var path = value?.Trim().Trim('/') ?? "";
        if (path.Length > 0 && !PlainPath().IsMatch(path))
        {
            throw Wrong("PathBase", value!, "a path of letters, digits, '-', '_' and '.', such as /shop");
        }

        return path.Length == 0 ? "" : $"/{path}";
    }

    private static void Within<T>(string name, T value, T least, T most)
        where T : IComparable<T>
    {
        if (value.CompareTo(least) < 0 || value.CompareTo(most) > 0)
        {
            throw Wrong(name, value, $"from {least} to {most}{(value is TimeSpan ? ", written as hh:mm:ss" : "")}");
        }
    }

    private static SettingException Wrong(string name, object value, string wanted) =>
        new($"The setting Fermata:{name} is '{value}'. It must be {wanted}.");

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9_.-]*(/[A-Za-z0-9][A-Za-z0-9_.-]*)*\z")]
    private static partial Regex PlainPath();

    [GeneratedRegex("^(?!.*--)[a-z0-9][a-z0-9-]{1,61}[a-z0-9]$")]
    private static partial Regex ContainerName();

    [GeneratedRegex(@"\A *(?:[a-zA-Z]+-[a-zA-Z-]+(?: +[!-~-[,;]]+)* *(?:; *|\z))*\z")]
    private static partial Regex PolicyText();
}
