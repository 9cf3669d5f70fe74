using Fermata.Http;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.Extensions.Options;

namespace Fermata.Pages;

/// <summary>A link that is only hovered must change nothing for the visitor, as a cookie with its page's language would.</summary>
/// <param name="services">The app's. On Functions, a request's own may be gone when its response starts.</param>
internal sealed class Prefetches(IServiceProvider services)
{
    /// <summary>To be called before all middleware, so that it has the last say.</summary>
    public void Watch(HttpContext context)
    {
        if (context.Request.Headers[RouterRequests.PartHeader] == "static" && context.Request.WantsPageData())
        {
            // What browsers send for prefetches of their own. No script may set it.
            context.Request.Headers["Sec-Purpose"] = "prefetch";
            context.Response.OnStarting(DropCookiesAsync, context);
        }
    }

    /// <summary>A renewed sign-in stays: its old cookie may hold a token that is now used up.</summary>
    private async Task DropCookiesAsync(object state)
    {
        var context = (HttpContext)state;
        var headers = context.Response.Headers;
        if (headers.SetCookie.Count == 0)
        {
            return;
        }

        var signIns = await SignInCookiesAsync(context);
        headers.SetCookie = headers
            .SetCookie.Where(cookie => signIns.Exists(name => IsPartOf(name, cookie!.Split('=')[0])))
            .ToArray();
    }

    /// <summary>A large one is sent in chunks, whose names end in C1, C2 and so on.</summary>
    private static bool IsPartOf(string signIn, string cookie) =>
        cookie == signIn || cookie.TrimEnd("0123456789".ToCharArray()) == $"{signIn}C";

    private async Task<List<string>> SignInCookiesAsync(HttpContext context)
    {
        if (services.GetService<IAuthenticationSchemeProvider>() is not { } schemes)
        {
            return [];
        }

        var options = services.GetRequiredService<IOptionsMonitor<CookieAuthenticationOptions>>();
        return
        [
            .. (await schemes.GetAllSchemesAsync())
                .Where(scheme => scheme.HandlerType.IsAssignableTo(typeof(CookieAuthenticationHandler)))
                .Select(scheme => options.Get(scheme.Name).Cookie.Name!)
                .Where(context.Request.Cookies.ContainsKey),
        ];
    }
}
