using Fermata.Bundles;
using Fermata.Http;
using Fermata.Requests;
using Fermata.Shells;
using Fermata.Variants;

namespace Fermata.Pages;

/// <summary>Finds out which pages a crawler would get, by asking the app for each as one: with no cookie and no other header.</summary>
internal sealed class PublicPages(InnerRequests requests, SiteVariants variants, ShellProvider shells)
{
    private const int AtOnce = 4;

    /// <summary>What the requests need of the one for the sitemap, which may end before they do.</summary>
    public static Start StartFrom(HttpContext context)
    {
        var request = context.Request;
        var arrived = Arrival.Of(context).PathBase;
        request.PathBase.StartsWithSegments(arrived, out var movedByMiddleware);
        return new(new(context, cookie: null), request.Host, arrived, movedByMiddleware);
    }

    /// <exception cref="InvalidDataException">Of one of them, that cannot be told just now.</exception>
    public async Task<List<PageAddress>> AmongAsync(List<PageAddress> pages, Start start)
    {
        var arePublic = new bool[pages.Count];
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = AtOnce };
        await Parallel.ForAsync(0, pages.Count, parallel, async (index, _) =>
            arePublic[index] = await IsPublicAsync(pages[index], start)
        );
        return [.. pages.Where((_, index) => arePublic[index])];
    }

    private async Task<bool> IsPublicAsync(PageAddress page, Start start)
    {
        int? ofPage = null;
        var ofApp = await requests.SendAsync(start.Request, Aim, new(AtPageAsync));

        // A page that throws is still there, and its error is in the log.
        if (ofPage is StatusCodes.Status200OK or StatusCodes.Status500InternalServerError)
        {
            return ofApp == ofPage;
        }

        if (ofApp is StatusCodes.Status429TooManyRequests or >= StatusCodes.Status500InternalServerError)
        {
            throw new InvalidDataException($"The app answered {ofApp} for {page.Path}.");
        }

        return false;

        void Aim(HttpRequest request)
        {
            request.Headers.Clear();
            request.Host = start.Host;
            request.PathBase = start.PathBase;
            request.Path = start.Prefix + PathString.FromUriComponent(page.Path);
            request.QueryString = default;
            request.Headers[RequestPath.OriginalUrlHeader] = page.Path;
        }

        async Task AtPageAsync(HttpContext context, RequestDelegate send)
        {
            // A guard may have rewritten the request to its sign-in page.
            if (context.GetEndpoint()?.Metadata.GetMetadata<PageRoute>()?.Route != page.Route.Route)
            {
                return;
            }

            // Where the variant came from a header, this request lacks it. Only the shell can then be asked.
            var hasVariant = variants.Of(context)?.Key == page.Variant.Key;
            await (hasVariant ? send(context) : AnswerByShellAsync(context.Response, page));
            ofPage = context.Response.StatusCode;
        }
    }

    private async Task AnswerByShellAsync(HttpResponse response, PageAddress page)
    {
        var result = page.Route.Prerender ? await shells.GetAsync(page, default, CancellationToken.None) : null;
        response.StatusCode = result switch
        {
            { Shell: null, Refusal.IsInterrupt: true } => StatusCodes.Status404NotFound,
            { Shell: null, Refusal.IsPassing: true } => StatusCodes.Status503ServiceUnavailable,
            _ => StatusCodes.Status200OK,
        };
    }

    internal sealed record Start(RequestCopy Request, HostString Host, PathString PathBase, PathString Prefix);
}
