using System.Collections.Frozen;
using System.Diagnostics;
using System.Security.Claims;
using System.Security.Cryptography;
using Fermata.Binding;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Contracts;
using Fermata.Diagnostics;
using Fermata.Rendering;
using Fermata.Variants;
using Microsoft.AspNetCore.Localization;
using Microsoft.Extensions.Options;

namespace Fermata.Services;

/// <summary>Runs the calls that pages make into .NET.</summary>
internal sealed partial class ServiceDispatcher(
    IServiceProvider root,
    IServiceScopeFactory scopes,
    Bundle bundle,
    FermataOptions options,
    IOptions<ReactServiceOptions> calls,
    SiteVariants variants,
    CallAdvice advice,
    ILogger<ServiceDispatcher> logger
)
{
    private const int MaxDepth = 4;

    private readonly Lazy<FrozenDictionary<string, ServiceMethod>> _methods = new(() =>
    {
        var app = new AppJson(root);
        return ServiceCatalogue.Load(assembly => new(assembly, calls.Value.Converters, app));
    });

    private readonly Lazy<FormBinder> _forms = new(() => new(root));

    public CallStarter Starter { get; } = new();

    /// <summary>Null, as are the others, for an app whose pages import no service.</summary>
    public Caller? ForPaths(Variant variant) =>
        bundle.Manifest.CallsDotnet ? new(this, options.CallsAtOnce) { Variant = variant } : null;

    /// <summary>One that a shell's call renders adds to what the shell depends on.</summary>
    public Caller? ForFragment(Variant variant, RequestCulture? culture)
    {
        var outer = Caller.Current;
        return bundle.Manifest.CallsDotnet
            ? new(this, options.CallsAtOnce)
            {
                Variant = variant,
                Culture = culture,
                Tags = outer?.Tags,
                Reads = outer?.Reads,
            }
            : null;
    }

    public Caller? ForShell(Variant variant) =>
        bundle.Manifest.CallsDotnet
            ? new(this, options.CallsAtOnce)
            {
                Variant = variant,
                Tags = [],
                Reads = new(),
            }
            : null;

    public Caller? ForVisitor(HttpContext context, Variant variant, string? cookie, bool isAction) =>
        bundle.Manifest.CallsDotnet
            ? new(this, options.CallsAtOnce)
            {
                Variant = variant,
                Request = new(context, cookie, isAction, calls.Value.Prepare),
            }
            : null;

    /// <summary>Never throws: a failure is an answer too.</summary>
    public async Task<ReadOnlyMemory<byte>> RunAsync(CallMessage call, Caller caller, CancellationToken cancellation)
    {
        using var activity = Telemetry
            .Activities.StartActivity("fermata.call", ActivityKind.Internal, caller.Trace)
            ?.AddTag("method", call.Method);
        try
        {
            return await AnswerAsync(call, caller, cancellation);
        }
        catch (Exception exception)
        {
            activity?.SetStatus(ActivityStatusCode.Error);
            return Failure(call.Method, exception, cancellation);
        }
    }

    private static async ValueTask DisposeAsync(object? service)
    {
        if (service is IAsyncDisposable disposable)
        {
            await disposable.DisposeAsync();
            return;
        }

        (service as IDisposable)?.Dispose();
    }

    private async Task<ReadOnlyMemory<byte>> AnswerAsync(
        CallMessage call,
        Caller caller,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        if (!_methods.Value.TryGetValue(call.Method, out var method))
        {
            throw new CallException(
                $"This app has no method {call.Method}. The pages were built for other C#: build both again."
            );
        }

        NodeClient.Depth.Value = caller.Depth + 1;
        if (caller.Depth >= MaxDepth)
        {
            throw new CallException(
                $"{call.Method} is more than {MaxDepth} calls deep: a service and a fragment seem to call each other."
            );
        }

        var answer = ReadOnlyMemory<byte>.Empty;
        if (caller.Request is not { } request)
        {
            await using var scope = scopes.CreateAsyncScope();
            scope.ServiceProvider.GetRequiredService<ShellTags>().Shell = caller;
            variants.Apply(caller.Variant, caller.Culture, scope.ServiceProvider);

            return await InvokeAsync(method, call, caller, scope.ServiceProvider, null, cancellation);
        }

        advice.Consider(request);
        await request.RunAsync(scopes, async context =>
        {
            context.RequestAborted = cancellation;
            answer = await InvokeAsync(method, call, caller, context.RequestServices, context, cancellation);
        });
        return answer;
    }

    private async Task<ReadOnlyMemory<byte>> InvokeAsync(
        ServiceMethod method,
        CallMessage message,
        Caller caller,
        IServiceProvider services,
        HttpContext? context,
        CancellationToken cancellation
    )
    {
        ServiceCall? call = null;
        try
        {
            await method.Guard.CheckAsync(context);
            var registered = method.Info.IsStatic ? null : services.GetService(method.Service);
            if (registered is not null && registered.GetType() != method.Service)
            {
                await method.GuardOf(registered.GetType()).CheckAsync(context);
            }

            var answer = new Answer(method.Name, options.MaxCallBytes);
            call = new(method, services, message.Arguments, answer)
            {
                User = context?.User ?? new(new ClaimsIdentity()),
                CancellationToken = cancellation,
                Registered = registered,
            };
            await call.BindAsync(_forms, context);
            await method.Invoke(call);
            return answer.Bytes;
        }
        catch (GuardRefusal refusal)
        {
            return Refuse(refusal);
        }
        catch (Exception exception) when (exception is not CallException)
        {
            // Here the request's culture and scope are still there, for a mapping that translates its message.
            if (calls.Value.AsExpected(exception) is not { } expected)
            {
                throw;
            }

            // A shell has no visitor to turn away.
            var refusal = context is null ? null : GuardRefusal.From(expected);
            if (refusal is not null)
            {
                return Refuse(refusal);
            }

            return Answer.Expected(expected, call?.Form);
        }
        finally
        {
            await DisposeAsync(call?.Made);
        }

        ReadOnlyMemory<byte> Refuse(GuardRefusal refusal)
        {
            caller.Refusals[method.Name] = refusal;
            return Answer.Unauthorized(refusal);
        }
    }

    private ReadOnlyMemory<byte> Failure(string method, Exception exception, CancellationToken cancellation)
    {
        if (exception is CallException)
        {
            return Answer.Mistake(exception.Message);
        }

        if (exception is OperationCanceledException && cancellation.IsCancellationRequested)
        {
            return Answer.Unexpected(
                $"{method} was cancelled: the visitor has gone, or the render took longer than Fermata:RenderTimeout.",
                null
            );
        }

        var digest = RandomNumberGenerator.GetHexString(12, lowercase: true);
        LogThrew(digest, method, LogText.Of(exception.ToString()));

        // A page might show what it catches.
        var message = bundle.Manifest.Development
            ? $"{method} threw {exception}"
            : $"{method} failed. The log has why under the digest {digest}.";
        return Answer.Unexpected(message, digest);
    }

    [LoggerMessage(700, LogLevel.Error, "Digest {Digest}: {Method} threw {Description}")]
    private partial void LogThrew(string digest, string method, string description);
}
