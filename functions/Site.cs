using System.Security.Claims;
using Fermata.Shop;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.EntityFrameworkCore;

namespace Fermata;

/// <summary>This file is yours: ordinary ASP.NET Core services, middleware and endpoints for your site.</summary>
internal static class Site
{
    public static void AddServices(IHostApplicationBuilder builder)
    {
        builder
            .Services.AddAuthentication()
            .AddCookie(cookie => cookie.LoginPath = cookie.AccessDeniedPath = "/sign-in");
        builder.Services.AddAuthorizationBuilder().AddPolicy("Staff", policy => policy.RequireRole("staff"));
        builder.Services.AddDbContext<ShopDb>(
            (services, db) => db.UseSqlite(ShopFile.Connection(builder.Configuration)).UseFermata(services)
        );
        builder.Services.AddLocalization();
        builder.Services.Configure<MvcOptions>(mvc =>
            mvc.ModelBindingMessageProvider.SetAttemptedValueIsInvalidAccessor(
                (_, _) => "Write a number, such as 12.50."
            )
        );
        builder.Services.Configure<ShellOptions>(shells => shells.VaryByCulture());
    }

    /// <summary>Runs after routing, for pages, assets and your endpoints alike.</summary>
    public static void UseMiddleware(IApplicationBuilder app, IHostEnvironment environment)
    {
        app.UseRequestLocalization(Texts.Languages);
        app.UseAuthentication();
        app.UseAuthorization();

        if (environment.IsDevelopment())
        {
            app.Use(
                (context, next) =>
                {
                    context.ReactItems()["demoSignIn"] = true;
                    return next(context);
                }
            );
        }
    }

    public static void MapEndpoints(IEndpointRouteBuilder endpoints, IHostEnvironment environment)
    {
        endpoints.MapPost("/api/sign-out", async context =>
        {
            await context.SignOutAsync();
            context.Response.Redirect($"{context.Request.PathBase}/");
        });

        // The sample's sign-in believes any name, so it must never exist in production.
        if (environment.IsDevelopment())
        {
            endpoints.MapPost("/api/sign-in", SignInAsync);
        }
    }

    private static async Task SignInAsync(HttpContext context)
    {
        var form = context.Request.HasFormContentType ? await context.Request.ReadFormAsync() : FormCollection.Empty;
        var name = form["name"].ToString().Trim();
        var home = context.Request.PathBase;
        var returnUrl = form["returnUrl"].ToString();
        if (name.Length is 0 or > 40)
        {
            var kept = new Dictionary<string, string?>
            {
                ["ReturnUrl"] = returnUrl,
                ["refused"] = name,
                ["staff"] = form["staff"].ToString(),
            };
            context.Response.Redirect($"{home}/sign-in{QueryString.Create(kept)}");
            return;
        }

        var identity = new ClaimsIdentity(CookieAuthenticationDefaults.AuthenticationScheme);
        identity.AddClaim(new(ClaimTypes.Name, name));
        if (form.ContainsKey("staff"))
        {
            identity.AddClaim(new(ClaimTypes.Role, "staff"));
        }

        await context.SignInAsync(new(identity));
        var isLocal = RedirectHttpResult.IsLocalUrl(returnUrl) && System.Text.Ascii.IsValid(returnUrl);
        context.Response.Redirect(isLocal ? returnUrl : $"{home}/account");
    }
}
