using System.Reflection;
using Fermata.Contracts;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Policy;
using Microsoft.AspNetCore.Mvc.Controllers;

namespace Fermata.Services;

/// <summary>Who may call a method: its attributes and its class's, applied as ASP.NET Core applies a controller's.</summary>
internal sealed class CallGuard
{
    private readonly string _name;
    private readonly Endpoint _endpoint;
    private readonly IReadOnlyList<IAuthorizeData> _policies;
    private readonly IReadOnlyList<IAuthorizationRequirementData> _requirements;
    private readonly bool _allowsAnonymous;
    private readonly GuardFilters? _filters;

    /// <param name="name">In JavaScript.</param>
    /// <param name="service">The class or interface that has [ReactService], or the class that the app has registered for it.</param>
    /// <param name="method">One of its methods.</param>
    /// <param name="isQuery">Its rate limit holds at its endpoint. A call from a render is under that of its page.</param>
    public CallGuard(string name, Type service, MethodInfo method, bool isQuery)
    {
        var inherited = service.IsInterface && method.DeclaringType != service ? method.DeclaringType : null;
        ICustomAttributeProvider?[] sources = [inherited, service, method];
        var attributes = sources.SelectMany(source => source?.GetCustomAttributes(inherit: true) ?? []).ToList();
        _name = name;
        _policies = [.. attributes.OfType<IAuthorizeData>()];
        _requirements = [.. attributes.OfType<IAuthorizationRequirementData>()];
        _allowsAnonymous = attributes.OfType<IAllowAnonymous>().Any();

        // Handlers that were written for controllers find their attributes through this.
        Action = new()
        {
            DisplayName = name,
            ControllerName = service.Name,
            ActionName = method.Name,
            ControllerTypeInfo = service.GetTypeInfo(),
            MethodInfo = method,
            EndpointMetadata = attributes,
        };
        _endpoint = new(null, new([.. attributes, method, Action]), name);
        _filters = GuardFilters.Of(Action, isQuery);
    }

    public ControllerActionDescriptor Action { get; }

    public EndpointMetadataCollection Metadata => _endpoint.Metadata;

    private bool HasPolicy => _policies.Count > 0 || _requirements.Count > 0;

    /// <summary>Also gives the context its endpoint, and the user that the policy's schemes find.</summary>
    /// <exception cref="GuardRefusal">The visitor may not call it.</exception>
    /// <exception cref="CallException">It has a guard, and there is no visitor.</exception>
    public async ValueTask CheckAsync(HttpContext? context)
    {
        if (context is null)
        {
            if ((HasPolicy && !_allowsAnonymous) || _filters is not null)
            {
                throw new CallException(
                    $"{_name} has [Authorize] or another guard, but a shell, a fragment or paths() has no visitor. Call it from a hole or an action, or export prerender = false from the page."
                );
            }

            return;
        }

        context.SetEndpoint(_endpoint);
        if (HasPolicy)
        {
            await CheckPolicyAsync(context);
        }

        if (_filters is not null)
        {
            await _filters.RunAsync(context);
        }
    }

    /// <summary>For a query, whose policies ASP.NET Core has applied already.</summary>
    /// <exception cref="GuardRefusal">The visitor may not call it.</exception>
    public Task CheckFiltersAsync(HttpContext context) => _filters?.RunAsync(context) ?? Task.CompletedTask;

    private async Task CheckPolicyAsync(HttpContext context)
    {
        var services = context.RequestServices;
        var policy = await CombinePolicyAsync(services.GetRequiredService<IAuthorizationPolicyProvider>());
        var evaluator = services.GetRequiredService<IPolicyEvaluator>();
        var user = await evaluator.AuthenticateAsync(policy, context);
        if (_allowsAnonymous)
        {
            return;
        }

        var verdict = await evaluator.AuthorizeAsync(policy, user, context, context);
        if (verdict.Succeeded && await LetsThroughAsync(context, policy, verdict))
        {
            return;
        }

        var refused = verdict.Succeeded ? PolicyAuthorizationResult.Forbid() : verdict;
        throw new GuardRefusal(verdict.Challenged, async request =>
        {
            if (await LetsThroughAsync(request, policy, refused))
            {
                request.Response.StatusCode = StatusCodes.Status403Forbidden;
            }
        });
    }

    /// <summary>The app's result handler has the last word. The usual one challenges or forbids, or else lets the request through.</summary>
    private static async Task<bool> LetsThroughAsync(
        HttpContext context,
        AuthorizationPolicy policy,
        PolicyAuthorizationResult verdict
    )
    {
        var isThrough = false;
        var handler = context.RequestServices.GetRequiredService<IAuthorizationMiddlewareResultHandler>();
        await handler.HandleAsync(NextAsync, context, policy, verdict);
        return isThrough;

        Task NextAsync(HttpContext _)
        {
            isThrough = true;
            return Task.CompletedTask;
        }
    }

    private async Task<AuthorizationPolicy> CombinePolicyAsync(IAuthorizationPolicyProvider provider)
    {
        var all = new AuthorizationPolicyBuilder();
        var named = _policies.Count > 0 ? await AuthorizationPolicy.CombineAsync(provider, _policies) : null;
        if (named is not null)
        {
            all.Combine(named);
        }

        return all.AddRequirements([.. _requirements.SelectMany(data => data.GetRequirements())]).Build();
    }
}
