using System.Diagnostics;
using System.Text;
using System.Xml.Linq;
using Fermata.Bundles;
using Fermata.Diagnostics;
using Fermata.Http;
using Fermata.Variants;
using Microsoft.Extensions.Caching.Memory;

namespace Fermata.Pages;

/// <summary>Serves <c>/sitemap.xml</c>: the listed pages that a crawler would get. It has them all, or is an error.</summary>
internal sealed partial class Sitemap(
    Bundle bundle,
    ListedPages listed,
    PublicPages publicPages,
    SiteVariants variants,
    LargeResponses responses,
    ILogger<Sitemap> logger
) : IDisposable
{
    public const string Path = "/sitemap.xml";

    // The protocol's limit for one file.
    private const int MostPages = 50_000;
    private const int MostKeptBytes = 32 * 1024 * 1024;

    private static readonly XNamespace Schema = "http://www.sitemaps.org/schemas/sitemap/0.9";
    private static readonly TimeSpan ShortestLifetime = TimeSpan.FromMinutes(1);

    private readonly MemoryCache _kept = new(new MemoryCacheOptions { SizeLimit = MostKeptBytes });

    // Anyone may ask for it, under any host name, and making one asks for every page.
    private readonly SemaphoreSlim _turn = new(1);

    public async Task SendAsync(HttpContext context)
    {
        if (variants.Of(context) is not { } variant)
        {
            context.Response.StatusCode = StatusCodes.Status404NotFound;
            return;
        }

        if (await FindAsync(context, variant) is not { Length: > 0 } xml)
        {
            await context.FailAsync(StatusCodes.Status503ServiceUnavailable, "The sitemap cannot be made just now.");
            return;
        }

        await responses.SendAsync(context, xml, "application/xml; charset=utf-8");
    }

    public void Dispose()
    {
        _kept.Dispose();
        _turn.Dispose();
    }

    /// <summary>Empty if it cannot be made.</summary>
    private async Task<byte[]?> FindAsync(HttpContext context, Variant variant)
    {
        var root = Front.PublicOriginOf(context.Request) + context.Request.PathBase.ToUriComponent();
        var key = (root, context.Request.Host, variant.Key);
        if (_kept.TryGetValue(key, out byte[]? known))
        {
            return known;
        }

        var start = PublicPages.StartFrom(context);
        await _turn.WaitAsync(context.RequestAborted);
        try
        {
            if (_kept.TryGetValue(key, out known))
            {
                return known;
            }

            var began = Stopwatch.GetTimestamp();
            var xml = await MakeApartAsync(root, variant, start);
            Keep(key, xml, Stopwatch.GetElapsedTime(began));
            return xml;
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>For so long that making it takes at most a twentieth of the time.</summary>
    private void Keep(object key, byte[] xml, TimeSpan took)
    {
        if (bundle.Manifest.Development)
        {
            return;
        }

        var lifetime = 20 * took;
        if (xml.Length > 0 && lifetime < ShortestLifetime)
        {
            lifetime = ShortestLifetime;
        }

        _kept.Set(
            key,
            xml,
            new MemoryCacheEntryOptions { Size = xml.Length + 1024, AbsoluteExpirationRelativeToNow = lifetime }
        );
    }

    /// <summary>It is everyone's, so no ambient value of the request that happens to ask for it goes along.</summary>
    private Task<byte[]> MakeApartAsync(string root, Variant variant, PublicPages.Start start)
    {
        using (ExecutionContext.SuppressFlow())
        {
            return Task.Run(() => MakeAsync(root, variant, start));
        }
    }

    private async Task<byte[]> MakeAsync(string root, Variant variant, PublicPages.Start start)
    {
        try
        {
            var pages = await publicPages.AmongAsync(await ListAsync(variant), start);
            var urls = pages.Select(page => new XElement(
                Schema + "url",
                new XElement(Schema + "loc", root + page.Path)
            ));
            return Encoding.UTF8.GetBytes(
                $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{new XElement(Schema + "urlset", urls)}\n"
            );
        }
        catch (InvalidDataException exception)
        {
            // A crawler would take a part of the list for the whole.
            LogFailed(LogText.Of(exception.Message));
            return [];
        }
    }

    private async Task<List<PageAddress>> ListAsync(Variant variant)
    {
        var pages = new List<PageAddress>();
        foreach (var route in bundle.Manifest.Routes.Where(route => route is { IsNotFound: false, Authorize: false }))
        {
            pages.AddRange(await listed.OfAsync(route, variant, CancellationToken.None));
        }

        if (pages.Count > MostPages)
        {
            throw new InvalidDataException(
                $"The site lists {pages.Count} pages, and a sitemap holds only {MostPages}. Map /sitemap.xml yourself."
            );
        }

        return [.. pages.DistinctBy(page => page.Path)];
    }

    [LoggerMessage(520, LogLevel.Error, "The sitemap cannot be made: {Reason}")]
    private partial void LogFailed(string reason);
}
