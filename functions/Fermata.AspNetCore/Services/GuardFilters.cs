using Fermata.Contracts;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.Infrastructure;
using Microsoft.AspNetCore.RateLimiting;

namespace Fermata.Services;

/// <summary>
/// Runs a method's MVC authorization filters. Any other kind of guard would have no effect on a call, so the method is refused:
/// by the compiler where Fermata.Generators/Guards.cs can see it, and otherwise here.
/// </summary>
internal sealed class GuardFilters
{
    private readonly ControllerActionDescriptor _action;
    private readonly List<IFilterMetadata> _filters;

    private GuardFilters(ControllerActionDescriptor action, List<IFilterMetadata> filters)
    {
        _action = action;
        _filters = filters;
    }

    /// <summary>Null for a method that has none.</summary>
    public static GuardFilters? Of(ControllerActionDescriptor action, bool isQuery)
    {
        RefuseUnenforced(
            action,
            action.EndpointMetadata.Where(attribute => !(isQuery && attribute is EnableRateLimitingAttribute))
        );
        var filters = action
            .EndpointMetadata.OfType<IFilterMetadata>()
            .Where(filter => filter is IAuthorizationFilter or IAsyncAuthorizationFilter or IFilterFactory)
            .OrderBy(filter => (filter as IOrderedFilter)?.Order ?? 0)
            .ToList();
        return filters.Count == 0 ? null : new(action, filters);
    }

    /// <exception cref="GuardRefusal">A filter has set a result.</exception>
    public async Task RunAsync(HttpContext context)
    {
        var filters = _filters.ConvertAll(filter => Made(filter, context.RequestServices));
        RefuseUnenforced(_action, filters);
        var run = new AuthorizationFilterContext(ActionOf(context), filters);
        foreach (var filter in filters)
        {
            if (filter is IAsyncAuthorizationFilter asynchronous)
            {
                await asynchronous.OnAuthorizationAsync(run);
            }
            else
            {
                (filter as IAuthorizationFilter)?.OnAuthorization(run);
            }

            if (run.Result is { } result)
            {
                throw new GuardRefusal(AsksForSignIn(result, context), request =>
                    result.ExecuteResultAsync(ActionOf(request))
                );
            }
        }
    }

    private static IFilterMetadata Made(IFilterMetadata filter, IServiceProvider services) =>
        filter is IFilterFactory factory ? factory.CreateInstance(services) : filter;

    private static bool AsksForSignIn(IActionResult result, HttpContext context) =>
        result switch
        {
            ChallengeResult => true,
            ForbidResult => false,
            IStatusCodeActionResult { StatusCode: { } status } => status == StatusCodes.Status401Unauthorized,
            _ => context.User.Identity?.IsAuthenticated != true,
        };

    private static void RefuseUnenforced(ControllerActionDescriptor action, IEnumerable<object> attributes)
    {
        var unenforced = attributes.FirstOrDefault(attribute =>
            attribute
                is IActionFilter
                    or IAsyncActionFilter
                    or IResourceFilter
                    or IAsyncResourceFilter
                    or IEndpointFilter
                    or IHostMetadata
                    or EnableRateLimitingAttribute
                    or IAntiforgeryMetadata { RequiresValidation: true }
        );
        if (unenforced is not null)
        {
            throw new CallException(
                $"{action.DisplayName} is not run, because {unenforced.GetType().Name} would have no effect on a call from React. "
                    + "Use [Authorize] or an authorization filter, or check inside the method."
            );
        }
    }

    private ActionContext ActionOf(HttpContext context) => new(context, new(context.Request.RouteValues), _action);
}
