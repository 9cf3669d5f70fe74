using System.Collections.Frozen;
using System.Security.Claims;
using System.Security.Cryptography;
using Fermata.Binding;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Contracts;
using Fermata.Diagnostics;
using Microsoft.Extensions.Options;

namespace Fermata.Services;

/// <summary>Guards a method, runs it, and makes an answer of whatever comes of that.</summary>
internal sealed partial class MethodRunner(
    IServiceProvider root,
    Bundle bundle,
    FermataOptions options,
    IOptions<ReactServiceOptions> calls,
    ILogger<ServiceDispatcher> logger
)
{
    private readonly Lazy<FormBinder> _forms = new(() => new(root));
    private readonly Lazy<FrozenDictionary<string, ServiceMethod>> _methods = new(() =>
    {
        var app = new AppJson(root);
        return ServiceCatalogue.Load(assembly => new(assembly, calls.Value.Converters, app));
    });

    /// <exception cref="CallException">The app has none of that name.</exception>
    public ServiceMethod Find(string name) =>
        _methods.Value.GetValueOrDefault(name)
        ?? throw new CallException(
            $"This app has no method {name}. The pages were built for other C#: build both again."
        );

    /// <summary>A failure that the app does not expect is thrown, for <see cref="Failure"/>.</summary>
    public async ValueTask<CallOutcome> RunAsync(Invocation invocation)
    {
        var (method, arguments, services, context) = invocation;
        ServiceCall? call = null;
        try
        {
            await (
                invocation.IsAtEndpoint
                    ? new(method.Guard.CheckFiltersAsync(context!))
                    : method.Guard.CheckAsync(context)
            );
            var registered = method.Info.IsStatic ? null : services.GetService(method.Service);
            if (registered is not null && registered.GetType() != method.Service)
            {
                await method.GuardOf(registered.GetType()).CheckAsync(context);
            }

            var answer = new Answer(method.Name, options.MaxCallBytes);
            call = new(method, services, arguments, answer)
            {
                User = context?.User ?? new(new ClaimsIdentity()),
                CancellationToken = invocation.Cancellation,
                Registered = registered,
                SendPart = invocation.SendPart,
            };
            await call.BindAsync(_forms, context);
            await method.Invoke(call);
            return new(answer.Bytes, StatusCodes.Status200OK);
        }
        catch (GuardRefusal refusal)
        {
            return Refused(refusal);
        }
        catch (Exception exception) when (exception is not CallException)
        {
            // Here the request's culture and scope are still there, for a mapping that translates its message.
            if (calls.Value.AsExpected(exception) is not { } expected)
            {
                throw;
            }

            // A shell has no visitor to turn away.
            if (context is not null && GuardRefusal.From(expected) is { } refusal)
            {
                return Refused(refusal);
            }

            var status = expected.Code == "not-found" ? StatusCodes.Status404NotFound : StatusCodes.Status400BadRequest;
            return new(Answer.Expected(expected, call?.Form), status);
        }
        finally
        {
            await DisposeAsync(call?.Made);
        }
    }

    public CallOutcome Failure(string method, Exception exception, CancellationToken cancellation)
    {
        if (exception is CallException)
        {
            return new(Answer.Mistake(exception.Message), StatusCodes.Status400BadRequest);
        }

        if (exception is OperationCanceledException && cancellation.IsCancellationRequested)
        {
            var reason =
                $"{method} was cancelled: the visitor has gone, or it took longer than Fermata:RenderTimeout, or a stream than Fermata:StreamTimeout.";
            return new(Answer.Unexpected(reason, null), StatusCodes.Status504GatewayTimeout);
        }

        var digest = RandomNumberGenerator.GetHexString(12, lowercase: true);
        LogThrew(digest, method, LogText.Of(exception.ToString()));

        // A page might show what it catches.
        var message = bundle.Manifest.Development
            ? $"{method} threw {exception}"
            : $"{method} failed. The log has why under the digest {digest}.";
        return new(Answer.Unexpected(message, digest), StatusCodes.Status500InternalServerError);
    }

    private static CallOutcome Refused(GuardRefusal refusal) =>
        new(Answer.Unauthorized(refusal), refusal.Status, refusal);

    private static async ValueTask DisposeAsync(object? service)
    {
        if (service is IAsyncDisposable disposable)
        {
            await disposable.DisposeAsync();
            return;
        }

        (service as IDisposable)?.Dispose();
    }

    [LoggerMessage(700, LogLevel.Error, "Digest {Digest}: {Method} threw {Description}")]
    private partial void LogThrew(string digest, string method, string description);
}
