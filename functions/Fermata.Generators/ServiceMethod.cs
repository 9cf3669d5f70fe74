using Microsoft.CodeAnalysis;

namespace Fermata.Generators;

/// <summary>One method that React may call: its declaration in TypeScript, and the C# that calls it.</summary>
internal sealed class ServiceMethod
{
    private static readonly HashSet<string> ReservedWords =
    [
        .. "arguments await break case catch class const continue debugger default delete do else enum eval export extends false finally for function if implements import in instanceof interface let new null package private protected public return static super switch this throw true try typeof var void while with yield".Split(
            ' '
        ),
    ];

    private readonly IMethodSymbol _method;
    private readonly List<(IParameterSymbol Symbol, string Type)> _passed = [];
    private readonly bool _awaited;
    private readonly bool _streams;
    private readonly ITypeSymbol? _result;
    private readonly string _resultType;
    private readonly IMethodSymbol? _unwrapper;

    public ServiceMethod(
        IMethodSymbol method,
        Place at,
        TypeScriptTypes types,
        ArgumentTypes arguments,
        Unwrappers unwrappers,
        Problems problems
    )
    {
        _method = method;
        _awaited = method.ReturnType.FullName() is "System.Threading.Tasks.Task" or "System.Threading.Tasks.ValueTask";
        if (!method.ReturnsVoid)
        {
            _result = _awaited
                ? ((INamedTypeSymbol)method.ReturnType).TypeArguments.FirstOrDefault()
                : method.ReturnType;
        }

        _unwrapper = _result is null ? null : unwrappers.For(_result);
        if (_unwrapper is not null)
        {
            _result = _unwrapper.ReturnsVoid ? null : _unwrapper.ReturnType;
        }

        if (_result?.FullName() == "System.Collections.Generic.IAsyncEnumerable")
        {
            _streams = true;
            _result = ((INamedTypeSymbol)_result).TypeArguments[0];
        }

        if (_unwrapper is null && !_streams && _result is not null && Unwrappers.LooksLikeAResult(_result))
        {
            problems.ResultIsNotUnwrapped(at, _result);
        }

        _resultType = _result is null ? "void" : types.Write(_result, at, isArgument: false);
        foreach (var parameter in method.Parameters.Where(IsPassed))
        {
            var place = problems.At(parameter, at);
            _passed.Add((parameter, types.Write(parameter.Type, place, isArgument: true)));
            arguments.Check(parameter.Type, place);
        }
    }

    public bool IsQuery => Queries.IsQuery(_method);

    public string Name => NameOf(_method);

    public static string NameOf(IMethodSymbol method) =>
        Symbols.CamelCase(
            method.Name.EndsWith("Async", StringComparison.Ordinal) && method.Name != "Async"
                ? method.Name.Substring(0, method.Name.Length - "Async".Length)
                : method.Name
        );

    public static bool IsPassed(IParameterSymbol parameter) => Supplied(parameter) is null;

    /// <summary>Why it cannot be called, if it cannot.</summary>
    public static string? Obstacle(IMethodSymbol method)
    {
        if (method.IsGenericMethod)
        {
            return "it is generic";
        }

        if (method.RefKind != RefKind.None || method.Parameters.Any(parameter => parameter.RefKind != RefKind.None))
        {
            return "it uses ref, in or out";
        }

        if (method is { IsAsync: true, ReturnsVoid: true })
        {
            return "it is async void. Return a Task";
        }

        return NameOf(method) == "then" ? "JavaScript would take its service for a promise. Rename it" : null;
    }

    public string Declaration() => $"{DocComments.Of(_method, "    ")}    {Signature(takesSignal: false)};\n";

    /// <summary>render-bundle/src/build/service-list.ts reads the mark.</summary>
    public string QueryDeclaration(string mark) =>
        $"{DocComments.Of(_method, "    ")}    {Signature(takesSignal: true)}; // {mark}\n";

    public string Signature(bool takesSignal)
    {
        var parameters = _passed.Select(
            (parameter, index) =>
            {
                var name = parameter.Symbol.Name + (ReservedWords.Contains(parameter.Symbol.Name) ? "_" : "");
                var mayBeLeftOut = _passed.Skip(index).All(later => later.Symbol.IsOptional);
                return $"{name}{(mayBeLeftOut ? "?" : "")}: {parameter.Type}";
            }
        );
        var methodName = NameOf(_method) == "new" ? "\"new\"" : NameOf(_method);
        var signal = _passed.Exists(parameter => parameter.Symbol.Name == "signal") ? "signal_" : "signal";
        var all = takesSignal ? parameters.Append($"{signal}?: AbortSignal") : parameters;
        return $"{methodName}({string.Join(", ", all)}): {(_streams ? "AsyncIterable" : "Promise")}<{_resultType}>";
    }

    /// <summary>The arguments are read first, so that a wrong one makes no service.</summary>
    public string Registration(INamedTypeSymbol service)
    {
        var reads = _passed.Select(
            (parameter, index) =>
                $"                var argument{index} = {Read(parameter.Symbol, parameter.Type, index)};\n"
        );
        var arguments = _method.Parameters.Select(parameter =>
            Supplied(parameter) ?? $"argument{_passed.FindIndex(passed => passed.Symbol.Ordinal == parameter.Ordinal)}"
        );
        var target = _method.IsStatic ? service.Code() : $"call.Create<{service.Code()}>()";
        var invoke = $"{(_awaited ? "await " : "")}{target}.@{_method.Name}({string.Join(", ", arguments)})";
        if (_unwrapper is not null)
        {
            var generic =
                _unwrapper.Arity == 0 ? "" : $"<{string.Join(", ", _unwrapper.TypeArguments.Select(Symbols.Code))}>";
            var taken = _unwrapper.Parameters[0].Type.Code();
            invoke = $"{_unwrapper.ContainingType.Code()}.@{_unwrapper.Name}{generic}(({taken})({invoke}))";
        }

        var name = $"{service.Name}.{NameOf(_method)}";
        var send = _streams ? "await call.StreamAsync" : "call.Return";
        var run = _result is null ? invoke : $"{send}<{_result.Code()}>({invoke})";
        return $$"""
                        add("{{name}}", typeof({{service.Code()}}), "{{_method.Name}}", {{_passed.Count}}, static async call =>
                        {
            {{string.Concat(reads)}}                call.Validate();
                            {{run}};
                        });

            """;
    }

    private static string? Supplied(IParameterSymbol parameter) =>
        parameter.Type.FullName() switch
        {
            "System.Threading.CancellationToken" => "call.CancellationToken",
            "System.Security.Claims.ClaimsPrincipal" => "call.User",
            _ => null,
        };

    private static string Read(IParameterSymbol parameter, string expected, int index)
    {
        var type = parameter.Type;
        var contents = JsonShape.Contents(type);
        var item = contents.Count > 0 ? contents[contents.Count - 1] : null;
        var mayHoldNull = item is not { IsReferenceType: true } || item.MayBeNull();
        var nulls = $"{type.MayBeNull()}, {mayHoldNull}".ToLowerInvariant();
        var read =
            $"call.Argument<{type.Code()}>({index}, \"{parameter.Name}\", {TypeScriptTypes.Quoted(expected)}, {nulls})";
        return parameter.IsOptional ? $"call.IsGiven({index}) ? {read} : {DefaultOf(parameter)}" : read;
    }

    private static string DefaultOf(IParameterSymbol parameter)
    {
        var type = parameter.Type.Code();
        var value = parameter.HasExplicitDefaultValue ? parameter.ExplicitDefaultValue : null;
        if (value is null)
        {
            return $"default({type})";
        }

        if (value is double or float)
        {
            var bits = BitConverter.DoubleToInt64Bits(Convert.ToDouble(value, null));
            return $"({type})global::System.BitConverter.Int64BitsToDouble({bits})";
        }

        var literal = Microsoft.CodeAnalysis.CSharp.SymbolDisplay.FormatPrimitive(value, true, false);
        var suffix = value is decimal ? "m" : "";
        return $"({type})({literal}{suffix})";
    }
}
