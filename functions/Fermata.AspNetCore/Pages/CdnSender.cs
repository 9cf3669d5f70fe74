using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using Fermata.Bundles;
using Fermata.Csp;
using Fermata.Http;
using Fermata.Shells;

namespace Fermata.Pages;

/// <summary>Sends a page that exports <c>cdn</c> as its shell alone, which a shared cache may keep. The browser asks for the holes.</summary>
internal sealed class CdnSender(ContentSecurityPolicy csp, LargeResponses responses)
{
    /// <summary>On a <c>cdn</c> page's data. A cached document takes no data without it.</summary>
    public const string BuildHeader = "Fermata-Build";

    // It needs no script of the build, which may be gone. An answer that is not this build's page, such as a refusal, is left
    // to a load under a URL that no cache has. render-bundle/src/browser/cached-document.ts takes it from here.
    private const string Script =
        "{let{build,shell}=document.currentScript.dataset,l=location,"
        + """u=p=>l.origin+l.pathname+l.search+(l.search?"&":"?")+"_fermata="+p,"""
        + """fresh=()=>new Promise(()=>/[?&]_fermata=fresh$/.test(l.search)||l.replace(u("fresh")+l.hash)),"""
        + """data=fetch(u("data"),{headers:{accept:"text/x-component","fermata-shell":shell},cache:"no-store",redirect:"manual"})"""
        + """.then(r=>r.status>499||r.status==429||r.headers.get("fermata-build")==build?r:fresh());"""
        + "data.catch(()=>{});self.__fermataCached={url:u(\"data\"),data,fresh}}";

    private static readonly string ScriptHash =
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(Script)))}'";

    private readonly ConditionalWeakTable<Shell, GzipPrefix> _documents = [];

    /// <summary>Whether nothing about this response is one visitor's.</summary>
    public static bool Suits(PageRequest request, PageAddress page, Shell shell)
    {
        var context = request.Context;
        return page.Route.Cdn > 0
            && request.Format == PageFormat.Stream
            && !HttpMethods.IsPost(context.Request.Method)
            && !RouterRequests.BypassesCaches(context.Request)
            && !shell.Html.Plain.IsEmpty
            && page.Variant.Key.Length == 0
            && context.Response.Headers.SetCookie.Count == 0
            && !context.User.Identities.Any(identity => identity.IsAuthenticated)
            && !PageHeaders.IsProtected(context);
    }

    public async ValueTask<Delivery> SendAsync(PageRequest request, PageAddress page, Shell shell)
    {
        var response = request.Context.Response;
        var encoding = Encodings.Choose(request.Context.Request, hasBrotli: false);
        PageHeaders.Set(request, StatusCodes.Status200OK, encoding, shell.Facts.Link);
        csp.ApplyShared(response, $"{shell.Facts.ScriptHashes} {ScriptHash}");
        response.Headers.CacheControl = string.Create(
            CultureInfo.InvariantCulture,
            $"public, max-age=0, s-maxage={page.Route.Cdn}"
        );

        // `npm run check` knows a cached response by it.
        response.Headers["Fermata-Sent"] = Stopwatch.GetTimestamp().ToString("x", CultureInfo.InvariantCulture);

        var body = new SplicedBody(response.BodyWriter, _documents.GetValue(shell, DocumentOf), encoding is not null);
        response.ContentLength = body.LengthWithNoMore;
        await responses.WriteAsync(request.Context, body.Opening);
        body.End();
        await responses.EndAsync(request.Context);
        return Delivery.Sent;
    }

    private static GzipPrefix DocumentOf(Shell shell)
    {
        var html = shell.Html.Plain.Span;
        var head = Math.Max(0, html.IndexOf("<head"u8));
        var inside = head + html[head..].IndexOf((byte)'>') + 1;
        var script = $"""<script data-build="{shell.Facts.Build}" data-shell="{shell.Facts.Id}">{Script}</script>""";
        var closing = shell.Facts.HasHoles ? "</body></html>"u8 : [];
        return GzipPrefix.Compress([
            .. html[..inside],
            .. Encoding.UTF8.GetBytes(script),
            .. html[inside..],
            .. closing,
        ]);
    }
}
