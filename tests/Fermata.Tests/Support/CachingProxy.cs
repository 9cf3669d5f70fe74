using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Fermata.Tests.Support;

/// <summary>
/// Worse than Front Door: it ends HTTPS, hides the public host, drops Accept, ignores Vary, and answers from whatever it was
/// allowed to store under that URL without asking again.
/// </summary>
public sealed class CachingProxy : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, (List<KeyValuePair<string, string[]>> Headers, byte[] Body)> _stored =
        new();
    private readonly WebApplication _server;
    private int _hits;

    private CachingProxy(RunningSite site)
    {
        Site = site;
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var certificate = new CertificateRequest("CN=127.0.0.1", key, HashAlgorithmName.SHA256).CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
                kestrel.Listen(IPAddress.Loopback, 0, listener => listener.UseHttps(certificate))
            );
        _server = builder.Build();
        _server.Run(AnswerAsync);
    }

    public Uri Url => new(_server.Urls.First());

    public int Hits => _hits;

    /// <summary>Another after a deployment.</summary>
    public RunningSite Site { get; set; }

    /// <summary>The headers and the body of each response that it keeps.</summary>
    public IEnumerable<string> Kept =>
        _stored.Values.Select(one =>
            string.Concat(one.Headers.SelectMany(header => header.Value))
            + System.Text.Encoding.UTF8.GetString(one.Body)
        );

    public static async Task<CachingProxy> StartAsync(RunningSite site)
    {
        var proxy = new CachingProxy(site);
        await proxy._server.StartAsync();
        return proxy;
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private async Task AnswerAsync(HttpContext context)
    {
        var request = context.Request;
        var url = request.Path + request.QueryString;
        if (HttpMethods.IsGet(request.Method) && _stored.TryGetValue(url, out var stored))
        {
            Interlocked.Increment(ref _hits);
            stored.Headers.ForEach(header => context.Response.Headers[header.Key] = header.Value);
            await context.Response.Body.WriteAsync(stored.Body);
            return;
        }

        using var body = HttpMethods.IsPost(request.Method) ? new StreamContent(request.Body) : null;
        body?.Headers.TryAddWithoutValidation("Content-Type", request.ContentType);
        var forwarded = request.Headers.Where(header =>
            header.Key is not ("Accept" or "Host") && !header.Key.StartsWith(':')
        );
        using var response = await Site.SendAsync(
            new(request.Method),
            url,
            body,
            [.. forwarded.Select(header => $"{header.Key}: {header.Value}")]
        );
        var headers = response
            .Headers.NonValidated.Concat(response.Content.Headers.NonValidated)
            .Where(header => header.Key != "Transfer-Encoding")
            .Select(header => KeyValuePair.Create(header.Key, header.Value.ToArray()))
            .ToList();
        context.Response.StatusCode = (int)response.StatusCode;
        headers.ForEach(header => context.Response.Headers[header.Key] = header.Value);
        if (response is { StatusCode: HttpStatusCode.OK, Headers.CacheControl.Public: true })
        {
            _stored[url] = (headers, await response.Content.ReadAsByteArrayAsync());
        }

        await response.Content.CopyToAsync(context.Response.Body);
    }
}
