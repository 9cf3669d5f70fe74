using System.Security.Claims;
using System.Text;
using Microsoft.AspNetCore.Authentication;
using Microsoft.IdentityModel.Tokens;

namespace Fermata;

internal static class Site
{
    public static void AddServices(IHostApplicationBuilder builder)
    {
        builder
            .Services.AddAuthentication("Cookies")
            .AddCookie(cookie => cookie.LoginPath = "/")
            .AddJwtBearer(bearer =>
                bearer.TokenValidationParameters = new()
                {
                    ValidIssuer = "tests",
                    ValidAudience = "tests",
                    IssuerSigningKey = new SymmetricSecurityKey(
                        Encoding.UTF8.GetBytes("a signing key that only these tests use")
                    ),
                }
            );
        builder
            .Services.AddAuthorizationBuilder()
            .AddPolicy("Staff", policy => policy.AddAuthenticationSchemes("Bearer").RequireRole("staff"));
        builder.Services.AddCors();
        builder.Services.AddSingleton(new TelemetryRecorder());
        Choices.Add(builder);
        RealApp.Setup.Add(builder);
    }

    public static void UseMiddleware(IApplicationBuilder app, IHostEnvironment environment)
    {
        app.UseCors(cors => cors.WithOrigins("https://friend.example").AllowAnyMethod());
        RealApp.Setup.UseBeforeAuthentication(app);
        app.UseAuthentication();
        RealApp.Setup.UseBeforeAuthorization(app);
        app.UseAuthorization();
        app.Use(
            (context, next) =>
            {
                if (context.Request.Query.ContainsKey("set-cookie"))
                {
                    context.Response.Cookies.Append("visitor", "1");
                }

                if (context.Request.Query["middleware-redirects"] is [{ } location])
                {
                    context.Response.Redirect(location);
                    return Task.CompletedTask;
                }

                context.ReactItems()["environment"] = environment.EnvironmentName;
                return context.Request.Query.ContainsKey("middleware-throws")
                    ? throw new InvalidOperationException("a secret of the middleware")
                    : next(context);
            }
        );
    }

    public static void MapEndpoints(IEndpointRouteBuilder endpoints, IHostEnvironment environment)
    {
        endpoints.MapGet("/api/sign-in/{name}", (HttpContext context, string name) =>
            context.SignInAsync(
                new(new ClaimsIdentity([new(ClaimTypes.Name, name), new(ClaimTypes.Role, "customer")], "Cookies"))
            )
        );
        endpoints.MapPost("/api/changed/{tag}", (string tag, Revalidator revalidator) =>
            revalidator.RevalidateAsync(tags: [tag])
        );
        endpoints.MapPut("/api/environment", () => environment.EnvironmentName);
        endpoints.MapGet("/api/telemetry", (TelemetryRecorder recorder) => recorder.Seen.Keys);
        endpoints.MapGet("/api/spans", (TelemetryRecorder recorder) => recorder.Spans);
        endpoints.MapGet("/api/lone-requests", (TelemetryRecorder recorder) => recorder.LoneRequests);
        Choices.Map(endpoints);
        RealApp.Setup.Map(endpoints);
    }
}
