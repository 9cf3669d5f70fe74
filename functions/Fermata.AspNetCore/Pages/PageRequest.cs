using System.Globalization;
using System.Security.Cryptography;
using Fermata.Bundles;
using Fermata.Freshness;
using Fermata.Http;
using Fermata.Requests;
using Fermata.Services;
using Fermata.Shells;

namespace Fermata.Pages;

internal enum PageFormat
{
    /// <summary>HTML, each part as soon as it exists.</summary>
    Stream,

    /// <summary>HTML, finished and in order, for clients that run no scripts.</summary>
    Whole,

    /// <summary>Flight, for navigation.</summary>
    Data,

    /// <summary>Flight without the holes, for a prefetch.</summary>
    StaticData,
}

/// <summary>What a request wants of a page.</summary>
internal sealed class PageRequest
{
    /// <summary>The browser sets it when a guard has refused a hole, so that the next load can still be answered with the sign-in.</summary>
    private const string WholeCookie = "fermata-whole";

    public PageRequest(HttpContext context, Crawlers crawlers)
    {
        Context = context;
        var headers = context.Request.Headers;
        var isData = context.Request.WantsPageData();
        var part = isData ? headers[RouterRequests.PartHeader].ToString() : "";
        WantsNotFound = part == "not-found";
        Format = FormatFor(isData, part, crawlers);

        SeenInvalidation = Math.Max(NumberIn(OwnCookie(SeenCookie.Name)), NumberIn(headers["Fermata-Seen"]));
    }

    public HttpContext Context { get; }

    public required Variant Variant { get; init; }

    public required bool IsDraft { get; init; }

    public PageFormat Format { get; private set; }

    public bool IsData => Format is PageFormat.Data or PageFormat.StaticData;

    /// <summary>A hole has called notFound(), and the browser asks for that page.</summary>
    public bool WantsNotFound { get; }

    /// <summary>The position in the invalidation log that the visitor's own action has led to, or that their live page was told of.</summary>
    public long SeenInvalidation { get; set; }

    /// <summary>The id of the shell that the router has on show, or "none". Null for any other caller.</summary>
    public string? KnownShell => Context.Request.Headers["Fermata-Shell"] is [{ } shell] ? shell : null;

    /// <summary>What goes before the page's data: the result of an action.</summary>
    public byte[] Preamble { get; set; } = [];

    /// <summary>Set when the page follows a form that was posted without JavaScript.</summary>
    public ReadOnlyMemory<byte>? FormState { get; private set; }

    public string Nonce => field ??= Convert.ToBase64String(RandomNumberGenerator.GetBytes(18));

    /// <summary>Makes the calls into .NET of its latest render or action.</summary>
    public Caller? Caller { get; private set; }

    /// <summary>To be called for each render or action, once the calls of the one before have been left.</summary>
    public Caller? BeginCalls(ServiceDispatcher services, string? cookie, CallPurpose purpose)
    {
        Caller = services.ForVisitor(Context, Variant, cookie, purpose);
        return Caller;
    }

    /// <summary>Whoever posts a plain form may well run no scripts, and a resume cannot carry a form's state.</summary>
    public void FollowPost(ReadOnlyMemory<byte> formState)
    {
        Format = PageFormat.Whole;
        FormState = formState;
    }

    /// <summary>The page that its URL names.</summary>
    public PageAddress AddressIn(PageRoute route) =>
        route.AddressFrom(Variant, (position, name, isRest) =>
            RequestPath.Parameter(Context.Request, name, position, isRest)
        );

    /// <summary>The part of this shell that a response begins with, after the preamble.</summary>
    public GzipPrefix PrefixFrom(Shell shell)
    {
        if (!IsData)
        {
            return shell.Html;
        }

        return KnownShell == shell.Facts.Id ? shell.DataWithoutTree : shell.Data;
    }

    /// <summary>To be awaited before another render begins, and before the request ends.</summary>
    public Task LeaveCallsAsync() => Caller?.LeaveAsync(Context) ?? Task.CompletedTask;

    private static long NumberIn(string? text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : 0;

    private PageFormat FormatFor(bool isData, string part, Crawlers crawlers)
    {
        if (isData)
        {
            return part == "static" ? PageFormat.StaticData : PageFormat.Data;
        }

        if (OwnCookie(WholeCookie) is not null)
        {
            Context.Response.Cookies.Delete(WholeCookie);
            return PageFormat.Whole;
        }

        // The sitemap asks what a crawler would be told.
        var isCrawler = InnerRequest.Of(Context) is not null || crawlers.Match(Context.Request.Headers.UserAgent);
        return isCrawler ? PageFormat.Whole : PageFormat.Stream;
    }

    /// <summary>Most requests have none, and are spared the parsing.</summary>
    private string? OwnCookie(string name) =>
        Context.Request.Headers.Cookie.ToString().Contains(name, StringComparison.Ordinal)
            ? Context.Request.Cookies[name]
            : null;
}
