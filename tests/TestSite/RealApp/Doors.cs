using System.Globalization;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.RateLimiting;

namespace Fermata.RealApp;

/// <summary>Queries under each kind of guard. The host twin.example has the same methods as minimal APIs.</summary>
[ReactService]
public sealed class Doors(IHttpContextAccessor request)
{
    [ReactQuery, AllowAnonymous]
    public string[] Open() => Describe();

    [ReactQuery, Authorize]
    public string[] Members() => Describe();

    [ReactQuery, Authorize(Roles = "admin,clerk")]
    public string[] Roles() => Describe();

    [ReactQuery, Authorize("Admin"), Authorize("NotSuspended")]
    public string[] Both() => Describe();

    [ReactQuery, Authorize("NotSuspended")]
    public string[] Paying() => Describe();

    [ReactQuery, Authorize(AuthenticationSchemes = "Cookies"), EnableRateLimiting("Doors")]
    public string[] Limited() => Describe();

    [ReactQuery, AllowAnonymous, EnableRateLimiting("Doors")]
    public string[] LimitedForAll() => Describe();

    [ReactQuery, Authorize("Admin"), AllowAnonymous, DisableRateLimiting]
    public string[] Overruled() => Describe();

    private string[] Describe()
    {
        var context = request.HttpContext!;
        var tenant = context.RequestServices.GetRequiredService<Tenant>();
        return
        [
            $"{context.User.Identity?.Name} {tenant.Id} {Tenant.Ambient.Value} {context.Items["tenant"]} {CultureInfo.CurrentCulture.Name}",
        ];
    }
}

internal static partial class Setup
{
    private static void AddDoors(IServiceCollection services) =>
        services
            .AddScoped<Lease>()
            .AddRateLimiter(limits =>
                limits.AddPolicy("Doors", context =>
                    RateLimitPartition.GetFixedWindowLimiter(
                        $"{context.Request.Host} {context.Request.Headers["Bucket"]}",
                        _ => new() { PermitLimit = 1, Window = TimeSpan.FromHours(1) }
                    )
                )
            );

    private static void MapDoors(IEndpointRouteBuilder endpoints)
    {
        var doors = new Doors(endpoints.ServiceProvider.GetRequiredService<IHttpContextAccessor>());
        var twins = endpoints.MapGroup("/_fermata/query/Doors").RequireHost("twin.example").WithOrder(-3);
        Guard(twins.RequireRateLimiting("Pages"));
        foreach (var method in typeof(Doors).GetMethods().Where(method => method.DeclaringType == typeof(Doors)))
        {
            twins.MapGet(method.Name, method.CreateDelegate<Func<string[]>>(doors));
        }
    }
}
