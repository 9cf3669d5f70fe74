using System.Collections.Concurrent;
using System.Reflection;
using System.Security.Claims;
using System.Text.Json.Serialization.Metadata;
using Fermata.Contracts;
using Fermata.Validating;
using Microsoft.AspNetCore.Mvc;

namespace Fermata.Services;

/// <summary>A method that pages may call. It is looked at when it is first called.</summary>
internal sealed class ServiceMethod(
    string name,
    Type service,
    string method,
    Contract contract,
    Func<ServiceCall, ValueTask> invoke
)
{
    private readonly ConcurrentDictionary<Type, CallGuard> _ofImplementations = new();
    private bool? _streams;
    private bool? _isCancellable;

    public string Name => name;

    public Type Service => service;

    public Contract Contract => contract;

    public Func<ServiceCall, ValueTask> Invoke => invoke;

    public MethodInfo Info =>
        field ??= service
            .GetInterfaces()
            .Prepend(service)
            .SelectMany(owner =>
                owner.GetMethods(
                    BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.FlattenHierarchy
                )
            )
            .First(candidate => candidate.Name == method && !candidate.IsDefined(typeof(NonActionAttribute)));

    public bool IsQuery => Info.IsDefined(typeof(ReactQueryAttribute));

    public bool Streams =>
        _streams ??= Info
            .ReturnType.GenericTypeArguments.Prepend(Info.ReturnType)
            .Any(type => type.Name == typeof(IAsyncEnumerable<>).Name);

    public bool IsCancellable =>
        _isCancellable ??= Streams || Info.GetParameters().Any(one => one.ParameterType == typeof(CancellationToken));

    /// <summary>Those that a page passes.</summary>
    public IReadOnlyList<Parameter> Parameters => field ??= ListParameters();

    public CallGuard Guard => field ??= new(name, service, Info, IsQuery);

    /// <summary>Where the app has registered another class for the service, that class's guards hold as well.</summary>
    public CallGuard GuardOf(Type implementation) =>
        _ofImplementations.GetOrAdd(implementation, type => new(name, type, ImplementationIn(type), isQuery: false));

    private MethodInfo ImplementationIn(Type type)
    {
        if (Info.DeclaringType!.IsInterface)
        {
            var map = type.GetInterfaceMap(Info.DeclaringType);
            return map.TargetMethods[Array.IndexOf(map.InterfaceMethods, Info)];
        }

        return type.GetMethod(method, [.. Info.GetParameters().Select(one => one.ParameterType)]) ?? Info;
    }

    private List<Parameter> ListParameters()
    {
        var passed = Info.GetParameters()
            .Where(one =>
                one.ParameterType != typeof(CancellationToken) && one.ParameterType != typeof(ClaimsPrincipal)
            )
            .ToList();
        var objects = passed.FindAll(one =>
            contract.Reading.GetTypeInfo(one.ParameterType).Kind == JsonTypeInfoKind.Object
        );
        var onlyObject = objects.Count == 1 ? objects[0] : null;
        return passed.ConvertAll(parameter => new Parameter(
            parameter,
            parameter == onlyObject ? "" : parameter.Name!,
            ValidationRules.Of(parameter),
            NullItems.Of(parameter)
        ));
    }

    /// <param name="Info">In C#.</param>
    /// <param name="Path">Where its errors go: under its name, unless it is the method's only object.</param>
    /// <param name="Rules">Its attributes.</param>
    /// <param name="NullItems">Set if it is a list that may not hold null.</param>
    internal sealed record Parameter(ParameterInfo Info, string Path, ValidationRules Rules, NullItems? NullItems);
}
