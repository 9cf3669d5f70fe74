using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Rewrite;

namespace Fermata.RealApp;

/// <summary>
/// The choice "fences" guards the pages under /orgs by every means that ASP.NET Core has, and the same routes as minimal APIs on
/// the host twin.example. A request's header Use says which of those means it meets. Only ada, an admin, belongs to acme.
/// </summary>
internal static partial class Setup
{
    private static readonly string[] TwinRoutes =
    [
        "/orgs/{org}",
        "/orgs/{org}/settings",
        "/orgs/{org}/files/{**path:minlength(1)}",
        "/club",
        "/club/board",
    ];

    private static bool HasFences => Choices.Contains("fences");

    private static void AddFences(IServiceCollection services)
    {
        if (!HasFences)
        {
            return;
        }

        AddDoors(services);
        services
            .AddAuthorizationBuilder()
            .AddPolicy("Resource", policy =>
                policy.RequireAssertion(check => !IsStranger((HttpContext)check.Resource!, "resource"))
            )
            .SetFallbackPolicy(
                new AuthorizationPolicyBuilder()
                    .RequireAssertion(check => !IsStranger((HttpContext)check.Resource!, "fallback"))
                    .Build()
            );
        services.AddRateLimiter(limits =>
            limits.AddPolicy("Pages", context =>
                context.Request.Host.Host == "limited.example"
                    ? RateLimitPartition.GetFixedWindowLimiter("limited", _ =>
                        new() { PermitLimit = 100, Window = TimeSpan.FromHours(1) }
                    )
                    : RateLimitPartition.GetNoLimiter("others")
            )
        );
    }

    private static void UseFences(IApplicationBuilder app)
    {
        if (!HasFences)
        {
            return;
        }

        app.UseRewriter(new RewriteOptions().AddRewrite("^old/(.*)", "orgs/$1", skipRemainingRules: true));
        app.UseRateLimiter();
        app.Use(
            (context, next) =>
            {
                var isOwn = context.User.IsInRole("admin");
                var isRefused =
                    IsStranger(context, "values")
                    || (
                        context.Uses("path") && !isOwn && context.Request.Path.StartsWithSegments("/orgs/acme/settings")
                    )
                    || (
                        context.Uses("metadata")
                        && !isOwn
                        && context.GetEndpoint()?.Metadata.GetMetadata<Confidential>() is not null
                    );
                context.Response.Headers["Positional"] = $"{context.GetRouteValue("p1")}";
                if (context.Request.Query["language"] is [{ } language])
                {
                    context.Response.Cookies.Append("language", language);
                    context.Response.Headers["Purpose-Seen"] = context.Request.Headers["Sec-Purpose"];
                }

                return isRefused
                    ? Results.StatusCode(StatusCodes.Status403Forbidden).ExecuteAsync(context)
                    : next(context);
            }
        );
    }

    private static void MapFences(IEndpointRouteBuilder endpoints)
    {
        if (!HasFences)
        {
            return;
        }

        Guard(endpoints.MapFermata().RequireRateLimiting("Pages"));
        MapDoors(endpoints);
        foreach (var route in TwinRoutes)
        {
            var twin = endpoints.MapMethods(route, ["GET", "POST"], (HttpContext context) =>
                $"{route} {context.GetRouteValue("org")}"
            );
            Guard(twin.RequireHost("twin.example"));
            if (route.StartsWith("/club", StringComparison.Ordinal))
            {
                twin.RequireAuthorization(
                    route == "/club"
                        ? [new AuthorizeAttribute()]
                        : [new AuthorizeAttribute(), new AuthorizeAttribute("Admin")]
                );
            }
        }

        endpoints.MapGet("/api/notes/{start}", (string start, NotesDb db) =>
            db.Notes.Where(note => note.Text.StartsWith(start)).Select(note => note.Text).ToList()
        );
        endpoints.MapPost("/api/json", (Owned owned) => owned.Name);
    }

    private static void Guard(IEndpointConventionBuilder endpoints)
    {
        endpoints.AddEndpointFilter(
            (call, next) =>
            {
                var context = call.HttpContext;
                var isRefused =
                    IsStranger(context, "filter")
                    || (context.Uses("filter") && context.Request.Headers["Tenant"] == "closed")
                    || (context.Request.Path == "/members" && !context.User.IsInRole("admin"));
                return isRefused
                    ? ValueTask.FromResult<object?>(Results.StatusCode(StatusCodes.Status403Forbidden))
                    : next(call);
            }
        );
        endpoints.Add(endpoint =>
        {
            var pattern = ((RouteEndpointBuilder)endpoint).RoutePattern.RawText!;
            if (pattern.Contains("/files/", StringComparison.Ordinal))
            {
                endpoint.Metadata.Add(new AuthorizeAttribute("Resource"));
            }
            else if (pattern.EndsWith("/settings", StringComparison.Ordinal))
            {
                endpoint.Metadata.Add(new Confidential());
            }
        });
    }

    /// <summary>As such guards usually do, it leaves names that it does not know to the page.</summary>
    private static bool IsStranger(HttpContext context, string means) =>
        context.Uses(means) && context.GetRouteValue("org") is "acme" && !context.User.IsInRole("admin");

    private sealed record Confidential;

    private sealed record Owned(string Name);
}
