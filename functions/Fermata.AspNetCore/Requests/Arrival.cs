using System.Security.Claims;

namespace Fermata.Requests;

/// <summary>A request as it came to the app's middleware, which may go on to rewrite it.</summary>
/// <param name="PathBase">Before middleware has moved a part of the path into it.</param>
/// <param name="Path">Before a rewrite.</param>
/// <param name="Query">The same.</param>
/// <param name="User">What the server has made of the visitor, as with Windows authentication.</param>
/// <param name="CanBeRepeated">False if something outside that middleware has put state into the request's scope.</param>
internal sealed record Arrival(
    PathString PathBase,
    PathString Path,
    QueryString Query,
    ClaimsPrincipal User,
    bool CanBeRepeated
)
{
    public static Arrival Of(HttpContext context) => (Arrival)context.Items[typeof(Arrival)]!;

    public static void Note(HttpContext context)
    {
        var request = context.Request;

        // Only a post is ever repeated. A container that cannot be looked into gives itself.
        var state = HttpMethods.IsPost(request.Method) ? ScopeState.FindIn(context.RequestServices) : null;
        var canBeRepeated = state is null || state == context.RequestServices.GetType();
        context.Items[typeof(Arrival)] = new Arrival(
            request.PathBase,
            request.Path,
            request.QueryString,
            context.User,
            canBeRepeated
        );
    }
}
