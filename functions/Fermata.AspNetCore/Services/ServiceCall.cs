using System.ComponentModel;
using System.Security.Claims;
using System.Text.Json;
using Fermata.Binding;
using Fermata.Contracts;
using Fermata.Validating;

namespace Fermata.Services;

/// <summary>One call, as generated code sees it. It is not for your code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ServiceCall
{
    private readonly ServiceMethod _method;
    private readonly IServiceProvider _services;
    private readonly List<ReadOnlyMemory<byte>> _arguments = [];
    private readonly PostedForm? _posted;
    private readonly Answer _result;
    private readonly List<(ServiceMethod.Parameter Parameter, object? Value)> _read = [];
    private List<object?>? _bound;

    internal ServiceCall(ServiceMethod method, IServiceProvider services, ReadOnlyMemory<byte> arguments, Answer result)
    {
        _method = method;
        _services = services;
        _result = result;
        if (arguments.Span is [(byte)'{', ..])
        {
            _posted = PostedForm.Read(arguments, method.Contract.Reading);
            return;
        }

        _arguments = Wire.Split(arguments);
        if (_arguments.Count > method.Parameters.Count)
        {
            throw new CallException(
                $"{method.Name} takes {method.Parameters.Count} arguments, and was given {_arguments.Count}."
            );
        }
    }

    /// <summary>Fires at a disconnect or at the deadline.</summary>
    public CancellationToken CancellationToken { get; internal init; }

    /// <summary>The visitor, or an anonymous user.</summary>
    public ClaimsPrincipal User { get; internal init; } = null!;

    /// <summary>Passes on one part of a stream, and completes when its reader wants the next.</summary>
    internal Func<ReadOnlyMemory<byte>, CancellationToken, ValueTask>? SendPart { get; init; }

    /// <summary>The app's own registration of the service, if it has one.</summary>
    internal object? Registered { get; init; }

    /// <summary>Set when the arguments come from a form, through <c>submit</c>.</summary>
    internal FormOutcome? Form { get; private set; }

    /// <summary>The service, if it was made for this call and so has to be disposed.</summary>
    internal object? Made { get; private set; }

    /// <summary>Gives the app's own registration of the service if there is one, else a new instance.</summary>
    public T Create<T>()
        where T : class
    {
        if (Registered is not null)
        {
            return (T)Registered;
        }

        if (typeof(T).IsInterface)
        {
            throw new CallException($"{typeof(T).Name} is an interface, and the app has registered no class for it.");
        }

        Made = Factory<T>.Create(_services, null);
        return (T)Made;
    }

    /// <summary>Whether the argument is there, and not <c>undefined</c>.</summary>
    public bool IsGiven(int index)
    {
        if (_bound is not null)
        {
            return _bound[index] != FormBinder.Absent;
        }

        return index < _arguments.Count && !Wire.IsUndefined(_arguments[index].Span);
    }

    /// <summary>Reads an argument, or throws an error that names the method, the parameter and what was expected.</summary>
    public T Argument<T>(int index, string name, string expected, bool mayBeNull, bool mayHoldNull)
    {
        var parameter = _method.Parameters[index];
        T? value;
        if (_bound is not null)
        {
            var bound = IsGiven(index) ? _bound[index] : null;
            if (bound is null && !mayBeNull)
            {
                bound = Instances.Empty(_method.Contract.Reading.GetTypeInfo(typeof(T)));
            }

            value = bound is null ? default : (T)bound;
            _read.Add((parameter, value));
            return value!;
        }

        try
        {
            value = IsGiven(index)
                ? JsonSerializer.Deserialize<T>(_arguments[index].Span, _method.Contract.Reading)
                : default;
        }
        catch (Exception exception) when (RefusedValue.MessageOf(exception) is { } message)
        {
            var inside = (exception as JsonException)?.Path?[1..];
            throw ReactServiceException.Invalid($"{parameter.Path}{inside}".TrimStart('.'), message);
        }
        catch (Exception exception) when (exception is JsonException or NotSupportedException)
        {
            throw Wrong(Explain(exception, name));
        }

        var isMissing = value is null ? !mayBeNull : !IsGiven(index);
        if (isMissing || (!mayHoldNull && NullItems.AreAtTopOf(value)) || parameter.NullItems?.AreIn(value) == true)
        {
            throw Wrong("");
        }

        _read.Add((parameter, value));
        return value!;

        CallException Wrong(string detail) =>
            new($"The argument '{name}' of {_method.Name} must be {expected} ({typeof(T).ShortName()} in C#).{detail}");
    }

    /// <summary>Checks the arguments that have been read by their DataAnnotations.</summary>
    /// <exception cref="ReactServiceException">One is not valid.</exception>
    public void Validate()
    {
        if (Form is null && _read.TrueForAll(argument => HasNothingToCheck(argument.Parameter, argument.Value)))
        {
            return;
        }

        var errors = Form?.Errors ?? new();
        var validation = new Validation(_method.Contract.Reading, _services, errors)
        {
            ImpliesRequired = Form is not null,
        };

        // The one without a name of its own comes first, or the others' errors would pass for those of its members.
        foreach (var (parameter, value) in _read.OrderBy(argument => argument.Parameter.Path.Length > 0))
        {
            validation.Check(value, null, parameter.Rules, parameter.Path);
        }

        if (errors.ByPath.Count > 0)
        {
            throw ReactServiceException.Invalid(errors);
        }
    }

    /// <summary>Writes the result, while the call's scope is still there for whatever it loads lazily.</summary>
    public void Return<T>(T value) => Write(value, _result);

    /// <summary>Writes each part as it is made. The next is asked for only when the reader has room.</summary>
    public async ValueTask StreamAsync<T>(IAsyncEnumerable<T> parts)
    {
        await foreach (var value in parts.WithCancellation(CancellationToken))
        {
            var part = _result.NewPart();
            Write(value, part);
            await SendPart!(part.Bytes, CancellationToken);
            CancellationToken.ThrowIfCancellationRequested();
        }

        // One that ends quietly when it is cancelled must not look complete.
        CancellationToken.ThrowIfCancellationRequested();
    }

    private void Write<T>(T value, Answer answer)
    {
        using var json = new Utf8JsonWriter(answer, Wire.WriterOptions);
        try
        {
            JsonSerializer.Serialize(json, value, _method.Contract.Writing);
        }
        catch (JsonException exception) when (json.CurrentDepth >= Wire.MaxDepth - 1)
        {
            var path = string.Join('.', exception.Path?.Split('.').Skip(1).Distinct() ?? []);
            throw new CallException(
                $"The result of {_method.Name} is more than {Wire.MaxDepth} levels deep, or refers to itself, by way of {path}."
            );
        }
        finally
        {
            WayBack.Forget();
        }
    }

    /// <summary>To be awaited before the method is called. Does nothing unless the arguments come from a form.</summary>
    /// <param name="binder">It loads much of MVC, which an app with no forms should not wait for.</param>
    /// <param name="context">Null for a call with no request.</param>
    internal async ValueTask BindAsync(Lazy<FormBinder> binder, HttpContext? context)
    {
        if (_posted is null)
        {
            return;
        }

        var request = context ?? new DefaultHttpContext { RequestServices = _services };
        var binding = new FormBinding(binder.Value, _posted, _method.Contract.Reading, request, _method.Guard.Action);
        Form = binding.Outcome;
        _bound = [];
        await binder.Value.AddSourcesAsync(binding);
        foreach (var parameter in _method.Parameters)
        {
            _bound.Add(await binder.Value.BindAsync(binding, parameter.Info, parameter.Rules, parameter.Path));
        }

        binding.Finish();
    }

    private static bool HasNothingToCheck(ServiceMethod.Parameter parameter, object? value) =>
        parameter.Rules.Validators.Count == 0 && (value is null or string || value.GetType().IsPrimitive);

    private static string Explain(Exception exception, string name)
    {
        const string Missing = "missing required properties including: ";
        var where = exception is JsonException { Path: ['$', _, ..] path } ? $" It is wrong at {name}{path[1..]}." : "";
        if (exception is ArgumentRefusal)
        {
            return $"{where} The member {exception.Message}.";
        }

        return exception.Message.Split(Missing) is [_, var members] ? $"{where} It lacks {members}" : where;
    }

    private static class Factory<T>
    {
        public static ObjectFactory Create => field ??= ActivatorUtilities.CreateFactory(typeof(T), []);
    }
}
