using Fermata.Bundles;
using Fermata.Http;

namespace Fermata.Pages;

/// <summary>Leads from <c>/(shop)/cart</c>, where 0.1.0 served such a page, to <c>/cart</c>.</summary>
internal sealed class GroupRedirect(PageRoute route)
{
    private readonly PageRoute _spelt = new(route.WithGroups!, false, null, false, null);

    public string Pattern => _spelt.Pattern;

    public Task SendAsync(HttpContext context)
    {
        var page = route.AddressFrom(Variant.None, (_, name, isRest) =>
            RequestPath.Parameter(context.Request, name, _spelt.Positions()[name], isRest)
        );
        context.Response.Redirect(
            context.Request.PathBase + page.Path + context.Request.QueryString,
            permanent: true,
            preserveMethod: true
        );
        return Task.CompletedTask;
    }
}
