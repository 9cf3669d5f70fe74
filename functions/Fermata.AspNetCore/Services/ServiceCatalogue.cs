using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.ComponentModel;
using System.Reflection;
using Fermata.Contracts;

namespace Fermata.Services;

/// <summary>Where generated code lists an app's services. It is not for your code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ServiceCatalogue
{
    private static readonly ConcurrentDictionary<string, Action<AddMethod>> Assemblies = new();

    /// <summary>Takes one method: its name in JavaScript, where it is in C#, how many arguments it takes, and the code that calls it.</summary>
    public delegate void AddMethod(
        string name,
        Type service,
        string method,
        int parameters,
        Func<ServiceCall, ValueTask> invoke
    );

    /// <summary>Notes an assembly's services. They are listed only at the first call, so that a cold start loads none of their types.</summary>
    public static void Add(string assembly, Action<AddMethod> describe) => Assemblies[assembly] = describe;

    internal static bool AnyRefersTo(string assembly) =>
        Assemblies
            .Values.SelectMany(describe => describe.Method.Module.Assembly.GetReferencedAssemblies())
            .Any(other => other.Name == assembly);

    /// <summary>The name of each [ReactQuery], and the mark of its types. It loads none of them.</summary>
    internal static IEnumerable<(string Name, string Mark)> Queries() =>
        Assemblies
            .Values.SelectMany(describe =>
                describe.Method.Module.Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            )
            .Where(metadata => metadata.Key == "Fermata.Queries")
            .SelectMany(metadata => metadata.Value!.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Select(query => (query.Split('=')[0], query.Split('=')[1]));

    internal static FrozenDictionary<string, ServiceMethod> Load(Func<Assembly, Contract> contractOf)
    {
        var methods = new Dictionary<string, ServiceMethod>();
        foreach (var describe in Assemblies.Values)
        {
            var contract = contractOf(describe.Method.Module.Assembly);
            describe(
                (name, service, method, _, invoke) => methods.Add(name, new(name, service, method, contract, invoke))
            );
        }

        return methods.ToFrozenDictionary();
    }
}
