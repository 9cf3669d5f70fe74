using System.Diagnostics;
using System.IO.Compression;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Fermata.Cli.Shipping;

/// <summary>What only a visitor's seat shows: whether everything between the worker and the browser plays along.</summary>
internal sealed partial class SiteChecks(Uri page) : IDisposable
{
    public const string BehindSignIn =
        "App Service authentication asks for a sign-in on every path. Allow unauthenticated requests, or exclude /_fermata/*: see docs/sign-in.md.";

    // /_fermata/stream sends its parts a second apart. A late reader can hide that gap, but nothing can invent it.
    private const int StreamAttempts = 3;
    private static readonly TimeSpan LeastGap = TimeSpan.FromMilliseconds(400);

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = !page.IsLoopback })
    {
        Timeout = TimeSpan.FromSeconds(60),
    };
    private string _html = "";
    private bool _isForCaches;

    /// <summary>Locally, keys are checked only with --enableAuth.</summary>
    public bool ExpectKeys { get; init; } = !page.IsLoopback;

    public async IAsyncEnumerable<(string Name, Verdict Verdict, string Detail)> RunAsync(
        [EnumeratorCancellation] CancellationToken stop
    )
    {
        var router = new RouterChecks(_http, page);
        (string, Func<CancellationToken, Task<(Verdict, string)>>)[] checks =
        [
            ("Ready", ReadyAsync),
            ("Streaming", StreamingAsync),
            ("Page", PageAsync),
            ("Compression", CompressionAsync),
            ("Assets", AssetsAsync),
            ("Navigation", router.NavigationAsync),
            ("Post", router.PostAsync),
            ("Keys", token => KeyCheck.RunAsync(_http, page, ExpectKeys, token)),
        ];
        foreach (var (name, check) in checks)
        {
            var (verdict, detail) = await GuardAsync(check, stop);
            yield return (name, verdict, detail);
            if (name == "Ready" && verdict == Verdict.Failed)
            {
                yield break;
            }
        }

        if (_isForCaches)
        {
            var (verdict, detail) = await GuardAsync(
                token => CacheCheck.RunAsync(() => SendAsync(page.PathAndQuery, "gzip", token)),
                stop
            );
            yield return ("Cache", verdict, detail);
        }
    }

    /// <summary>Fermata lets anyone ask for its health, so only something in front of it would ask for a sign-in there.</summary>
    public static async Task<bool> NeedsSignInAsync(Uri site, CancellationToken stop)
    {
        using var http = new HttpClient(
            new SocketsHttpHandler { UseProxy = !site.IsLoopback, AllowAutoRedirect = false }
        );
        try
        {
            using var response = await http.GetAsync(new Uri(site, "/_fermata/health"), stop);
            return response.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Redirect;
        }
        catch (Exception exception)
            when (exception is HttpRequestException or TaskCanceledException && !stop.IsCancellationRequested)
        {
            return false;
        }
    }

    public void Dispose() => _http.Dispose();

    private static (Verdict, string) Pass(string detail) => (Verdict.Passed, detail);

    private static (Verdict, string) Fail(string detail) => (Verdict.Failed, detail);

    private static async Task<StreamReader> DecodeAsync(HttpResponseMessage response, CancellationToken stop)
    {
        var body = await response.Content.ReadAsStreamAsync(stop);
        return new(
            response.Content.Headers.ContentEncoding.Contains("gzip")
                ? new GZipStream(body, CompressionMode.Decompress)
                : body
        );
    }

    private async Task<(Verdict, string)> GuardAsync(
        Func<CancellationToken, Task<(Verdict, string)>> check,
        CancellationToken stop
    )
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(_http.Timeout);
        try
        {
            return await check(deadline.Token);
        }
        catch (Exception exception)
            when (exception is HttpRequestException or IOException or InvalidDataException or OperationCanceledException
                && !stop.IsCancellationRequested
            )
        {
            return Fail(
                $"no whole answer from {page.Authority} ({exception.GetBaseException().Message}). Is the site running, and the address right?"
            );
        }
    }

    private Task<HttpResponseMessage> SendAsync(string path, string? encoding, CancellationToken stop)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, new Uri(page, path));
        request.Headers.TryAddWithoutValidation("Accept-Encoding", encoding ?? "identity");
        return _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stop);
    }

    private async Task<(Verdict, string)> ReadyAsync(CancellationToken stop)
    {
        if (await NeedsSignInAsync(page, stop))
        {
            return Fail(BehindSignIn);
        }

        while (true)
        {
            using var response = await SendAsync("/_fermata/ready", null, stop);
            var body = await response.Content.ReadAsStringAsync(stop);
            if (body.Contains("is starting", StringComparison.Ordinal))
            {
                await Task.Delay(500, stop);
                continue;
            }

            if (response.IsSuccessStatusCode && body.Contains("\"ready\"", StringComparison.Ordinal))
            {
                return Pass("Node is running.");
            }

            if (response.StatusCode == HttpStatusCode.ServiceUnavailable)
            {
                return Fail("the site cannot render. Node or the worker has failed to start: see the log.");
            }

            return Fail(
                $"/_fermata/ready answers {(int)response.StatusCode}, and not as Fermata does. Is the package deployed, and the address right?"
            );
        }
    }

    private async Task<(Verdict, string)> StreamingAsync(CancellationToken stop)
    {
        foreach (var encoding in (string[])["gzip", "identity"])
        {
            var gap = TimeSpan.Zero;
            for (var attempt = 0; attempt < StreamAttempts && gap < LeastGap; attempt++)
            {
                using var response = await SendAsync("/_fermata/stream", encoding, stop);
                using var body = await DecodeAsync(response.EnsureSuccessStatusCode(), stop);
                await body.ReadLineAsync(stop);
                var shellAt = Stopwatch.GetTimestamp();
                await body.ReadToEndAsync(stop);
                gap = Stopwatch.GetElapsedTime(shellAt);
            }

            if (gap < LeastGap)
            {
                return Fail(
                    $"the shell came together with the holes ({encoding}). Something is buffering the response: a proxy, a CDN, or a plan that does not stream."
                );
            }
        }

        return Pass("the shell arrives before the holes, with gzip and without.");
    }

    private async Task<(Verdict, string)> PageAsync(CancellationToken stop)
    {
        using var first = await SendAsync(page.PathAndQuery, "gzip", stop);
        _isForCaches = CacheCheck.Concerns(first);

        // Such a document has no holes to check, unless it is asked for past the cache.
        var whole = $"{page.PathAndQuery}{(page.Query == "" ? '?' : '&')}_fermata=fresh";
        using var response = _isForCaches ? await SendAsync(whole, "gzip", stop) : first;
        using var body = await DecodeAsync(response, stop);
        _html = await body.ReadToEndAsync(stop);
        if (!response.IsSuccessStatusCode)
        {
            return Fail(
                $"{page.AbsolutePath} answers {(int)response.StatusCode}. See the log, or give the URL of a page that anyone may see."
            );
        }

        if (!_html.Contains("""["end"])</script></body></html>""", StringComparison.Ordinal))
        {
            return Fail("the document is cut short or altered. Node was lost, or a proxy rewrites HTML.");
        }

        if (_html.Contains("$RX(\"", StringComparison.Ordinal))
        {
            return Fail("a hole failed. The log has its error.");
        }

        if (response.Headers.CacheControl is null)
        {
            return Fail("its Cache-Control header is gone, so a cache may keep one visitor's page for another.");
        }

        return Pass($"{page.AbsolutePath} is whole.");
    }

    private async Task<(Verdict, string)> CompressionAsync(CancellationToken stop)
    {
        using var response = await SendAsync(page.PathAndQuery, "gzip, br", stop);
        return response.Content.Headers.ContentEncoding.FirstOrDefault() is { } encoding
            ? Pass($"the page is sent with {encoding}.")
            : Fail("the page is not compressed. A proxy probably drops Accept-Encoding.");
    }

    private async Task<(Verdict, string)> AssetsAsync(CancellationToken stop)
    {
        if (EntryScript().Match(_html) is not { Success: true } script)
        {
            return (Verdict.Skipped, "the page names no script.");
        }

        using var response = await SendAsync(script.Groups[1].Value, "br, gzip", stop);
        if (!response.IsSuccessStatusCode)
        {
            return Fail(
                $"{script.Groups[1]} answers {(int)response.StatusCode}. Does a proxy pass /_fermata/assets/ on?"
            );
        }

        var maxAge = response.Headers.CacheControl?.MaxAge ?? TimeSpan.Zero;
        if (maxAge < TimeSpan.FromDays(30))
        {
            return Fail("scripts may not be cached for long. A proxy probably rewrites Cache-Control.");
        }

        if (response.Content.Headers.ContentEncoding.Count == 0)
        {
            return Fail("scripts are not compressed. A proxy probably drops Accept-Encoding.");
        }

        return Pass("scripts are compressed, and cached for good.");
    }

    [GeneratedRegex("""<script type="module" src="(/[^/"][^"]*)"\s""")]
    private static partial Regex EntryScript();
}
