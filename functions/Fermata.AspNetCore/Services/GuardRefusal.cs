using Microsoft.AspNetCore.Authentication;

namespace Fermata.Services;

/// <summary>A method's guard has turned the visitor away.</summary>
/// <param name="needsSignIn">As against a visitor who is known, and may not.</param>
/// <param name="respond">Answers a request as it would have been answered for a controller.</param>
/// <param name="message">In place of the usual one.</param>
internal sealed class GuardRefusal(bool needsSignIn, RequestDelegate respond, string? message = null)
    : Exception(message ?? (needsSignIn ? "Please sign in to do that." : "You are not allowed to do that."))
{
    private const string Unauthenticated = "unauthenticated";
    private const string Forbidden = "forbidden";

    public string Code => needsSignIn ? Unauthenticated : Forbidden;

    public int Status => needsSignIn ? StatusCodes.Status401Unauthorized : StatusCodes.Status403Forbidden;

    /// <summary>For when the page does not catch it.</summary>
    public RequestDelegate Respond => respond;

    /// <summary>Some apps guard below their methods, as in a mediator's pipeline, and refuse by throwing.</summary>
    public static GuardRefusal? From(ReactServiceException failure) =>
        failure.Code switch
        {
            Unauthenticated => new(true, ChallengeAsync, failure.Message),
            Forbidden => new(false, ForbidAsync, failure.Message),
            _ => null,
        };

    private static async Task ChallengeAsync(HttpContext context)
    {
        var schemes = SchemesOf(context);
        if (schemes is not null && await schemes.GetDefaultChallengeSchemeAsync() is not null)
        {
            await context.ChallengeAsync();
            return;
        }

        context.Response.StatusCode = StatusCodes.Status401Unauthorized;
    }

    private static async Task ForbidAsync(HttpContext context)
    {
        var schemes = SchemesOf(context);
        if (schemes is not null && await schemes.GetDefaultForbidSchemeAsync() is not null)
        {
            await context.ForbidAsync();
            return;
        }

        context.Response.StatusCode = StatusCodes.Status403Forbidden;
    }

    private static IAuthenticationSchemeProvider? SchemesOf(HttpContext context) =>
        context.RequestServices.GetService<IAuthenticationSchemeProvider>();
}
