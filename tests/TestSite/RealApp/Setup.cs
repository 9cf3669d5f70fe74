using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.CookiePolicy;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Caching.Distributed;
using Microsoft.Extensions.Localization;

namespace Fermata.RealApp;

/// <summary>What real apps have, when the setting RealApp is there. A request's header Use says which middleware it meets.</summary>
internal static partial class Setup
{
    private static readonly LoggerExternalScopeProvider LogScopes = new();

    private static string[] Choices { get; set; } = [];

    private static bool IsOn => Choices.Length > 0;

    public static bool Uses(this HttpContext context, string middleware) =>
        context.Request.Headers["Use"].ToString().Split(',', StringSplitOptions.TrimEntries).Contains(middleware);

    public static void Add(IHostApplicationBuilder builder)
    {
        Choices = builder.Configuration["RealApp"]?.Split(',') ?? [];
        if (!IsOn)
        {
            return;
        }

        var services = builder.Services;
        var database = new SqliteConnection("Data Source=file:/notes?vfs=memdb");
        database.Open();
        services.AddSingleton(database).AddDbContext<NotesDb>(db => db.UseSqlite(database.ConnectionString));
        services.AddScoped<Tenant>().AddScoped<TenantMiddleware>().AddScoped<IShelf, Shelf>();
        services.AddTransient<IClaimsTransformation, TenantFromClaims>();
        services
            .AddSingleton<IExternalScopeProvider>(LogScopes)
            .AddSingleton<IDistributedCache, SlowCache>()
            .AddSession();
        services.AddSingleton<IStringLocalizerFactory, Translations>();
        services.AddControllersWithViews().AddApplicationPart(typeof(Setup).Assembly).AddDataAnnotationsLocalization();
        services.Configure<RouteOptions>(routes => routes.SetParameterPolicy<EvenConstraint>("even"));
        services.Configure<CookieAuthenticationOptions>("Cookies", cookie =>
        {
            cookie.LoginPath = "/sign-in";
            cookie.AccessDeniedPath = "/denied";
        });
        services
            .AddAuthorizationBuilder()
            .AddPolicy("Admin", policy => policy.RequireRole("admin"))
            .AddPolicy("NotSuspended", policy => policy.RequireAssertion(Policies.IsNotSuspended))
            .AddPolicy("Permission", policy => policy.RequireAssertion(Policies.HasPermission));
        if (Choices.Contains("fallback"))
        {
            services.Configure<AuthorizationOptions>(rules =>
                rules.FallbackPolicy = new AuthorizationPolicyBuilder().RequireAssertion(IsSignedInOrPublic).Build()
            );
        }

        if (Choices.Contains("late-clock"))
        {
            services.AddSingleton<TimeProvider, LateClock>();
        }

        AddFences(services);
        AddVariants(services);
        AddForCalls(builder);
        AddForWorker(builder);
    }

    public static void UseBeforeAuthentication(IApplicationBuilder app)
    {
        if (!IsOn)
        {
            return;
        }

        using (var scope = app.ApplicationServices.CreateScope())
        {
            scope.ServiceProvider.GetRequiredService<NotesDb>().Database.EnsureCreated();
        }

        UseVariants(app);
        var policy = new CookiePolicyOptions
        {
            CheckConsentNeeded = _ => true,
            Secure = CookieSecurePolicy.Always,
            HttpOnly = HttpOnlyPolicy.Always,
        };
        app.UseWhen(context => context.Uses("policy"), branch => branch.UseCookiePolicy(policy));
        app.UseWhen(context => context.Uses("session"), branch => branch.UseSession());
        app.UseWhen(context => context.Uses("factory"), branch => branch.UseMiddleware<TenantMiddleware>());
        app.UseWhen(
            context => context.Uses("localization"),
            branch => branch.UseRequestLocalization("en-US", "fr-FR", "de-DE")
        );
    }

    public static void UseBeforeAuthorization(IApplicationBuilder app)
    {
        if (IsOn)
        {
            app.Use(SetStateAsync);
            UseFences(app);
        }
    }

    public static void Map(IEndpointRouteBuilder endpoints)
    {
        if (!IsOn)
        {
            return;
        }

        endpoints.MapControllers();
        MapFences(endpoints);
        MapFragments(endpoints);
        endpoints.MapGet("/api/sign-in/{name}/{role}", SignInAsync).AllowAnonymous();
    }

    static partial void AddForCalls(IHostApplicationBuilder builder);

    static partial void AddForWorker(IHostApplicationBuilder builder);

    private static bool IsSignedInOrPublic(AuthorizationHandlerContext check) =>
        check.User.Identity?.IsAuthenticated == true || ((HttpContext)check.Resource!).Request.Path == "/";

    /// <summary>The role "old" gets a cookie that is due for renewal.</summary>
    private static Task SignInAsync(HttpContext context, string name, string role) =>
        context.SignInAsync(
            new ClaimsPrincipal(
                new ClaimsIdentity([new(ClaimTypes.Name, name), new(ClaimTypes.Role, role)], "Cookies")
            ),
            new() { IssuedUtc = DateTimeOffset.UtcNow.AddDays(role == "old" ? -10 : 0) }
        );

    private static async Task SetStateAsync(HttpContext context, RequestDelegate next)
    {
        var id = context.Request.Headers["Tenant"].ToString();
        if (context.Request.Path.StartsWithSegments("/office") && !context.User.IsInRole("admin"))
        {
            context.Response.StatusCode = StatusCodes.Status403Forbidden;
            return;
        }

        if (context.Uses("scoped"))
        {
            var tenant = context.RequestServices.GetRequiredService<Tenant>();
            tenant.Id = id;
            tenant.IsSuspended = context.Uses("suspended");
        }

        Tenant.Ambient.Value = context.Uses("ambient") ? id : null;
        context.Features.Set(context.Uses("feature") ? new TenantFeature(id) : null);
        context.Items["tenant"] = context.Uses("items") ? id : null;
        if (context.Uses("culture"))
        {
            Thread.CurrentThread.CurrentCulture = new("sv-SE");
        }

        using var logScope = context.Uses("logging") ? LogScopes.Push(id) : null;
        await next(context);
        if (context.Items["audit"] is string audit)
        {
            var ambient = context.RequestServices.GetRequiredService<IHttpContextAccessor>().HttpContext;
            Console.WriteLine($"Audited {audit}, with its own context: {ambient == context}");
        }
    }
}
