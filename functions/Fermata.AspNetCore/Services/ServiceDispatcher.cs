using System.Diagnostics;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Contracts;
using Fermata.Diagnostics;
using Fermata.Rendering;
using Fermata.Variants;
using Microsoft.AspNetCore.Localization;
using Microsoft.Extensions.Options;

namespace Fermata.Services;

internal enum CallPurpose
{
    Page,
    LivePage,
    Action,
}

/// <summary>Runs the calls that pages make into .NET.</summary>
internal sealed class ServiceDispatcher(
    MethodRunner runner,
    IServiceScopeFactory scopes,
    Bundle bundle,
    FermataOptions options,
    IOptions<ReactServiceOptions> calls,
    SiteVariants variants,
    CallAdvice advice
)
{
    private const int MaxDepth = 4;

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

    public Caller? ForVisitor(HttpContext context, Variant variant, string? cookie, CallPurpose purpose) =>
        bundle.Manifest.CallsDotnet
            ? new(this, options.CallsAtOnce)
            {
                Variant = variant,
                Request = new(context, cookie, purpose == CallPurpose.Action, calls.Value.Prepare),
                Tags = purpose == CallPurpose.LivePage ? [] : null,
                Reads = purpose == CallPurpose.LivePage ? new() : null,
            }
            : null;

    /// <summary>Never throws: a failure is an answer too.</summary>
    public async Task<ReadOnlyMemory<byte>> RunAsync(
        CallMessage call,
        Caller caller,
        CallStream stream,
        CancellationToken cancellation
    )
    {
        using var activity = Telemetry
            .Activities.StartActivity("fermata.call", ActivityKind.Internal, call.Parent ?? caller.Trace)
            ?.AddTag("method", call.Method);
        activity?.DisplayName = call.Method;
        try
        {
            cancellation.ThrowIfCancellationRequested();
            var method = runner.Find(call.Method);
            cancellation = method.Streams ? stream.Open(cancellation) : cancellation;
            var outcome = await AnswerAsync(
                caller,
                (services, context) =>
                {
                    context?.RequestAborted = cancellation;
                    return runner.RunAsync(
                        new(method, call.Arguments, services, context)
                        {
                            Cancellation = cancellation,
                            SendPart = stream.SendAsync,
                        }
                    );
                },
                call.Method
            );
            if (outcome.Refusal is { } refusal)
            {
                caller.Refusals[method.Name] = refusal;
            }

            return outcome.Answer;
        }
        catch (Exception exception)
        {
            activity?.SetStatus(ActivityStatusCode.Error);
            return runner.Failure(call.Method, exception, cancellation).Answer;
        }
    }

    /// <summary>Gives the call its scope, and its visitor if it has one.</summary>
    private async Task<CallOutcome> AnswerAsync(
        Caller caller,
        Func<IServiceProvider, HttpContext?, ValueTask<CallOutcome>> run,
        string method
    )
    {
        NodeClient.Depth.Value = caller.Depth + 1;
        if (caller.Depth >= MaxDepth)
        {
            throw new CallException(
                $"{method} is more than {MaxDepth} calls deep: a service and a fragment seem to call each other."
            );
        }

        if (caller.Request is not { } request)
        {
            await using var scope = scopes.CreateAsyncScope();
            scope.ServiceProvider.GetRequiredService<ShellTags>().Shell = caller;
            variants.Apply(caller.Variant, caller.Culture, scope.ServiceProvider);
            return await run(scope.ServiceProvider, null);
        }

        advice.Consider(request);
        CallOutcome? outcome = null;
        await request.RunAsync(scopes, async context => outcome = await run(context.RequestServices, context));
        return outcome!;
    }
}
