using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace Fermata.Tests.Support;

/// <summary>A browser tab with its own cookies, which notes whatever the console complains of. That includes CSP violations.</summary>
public sealed class Tab : IAsyncDisposable
{
    private int _loads;

    public Tab(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => Problems.Enqueue(error);
        page.Request += (_, request) => Interlocked.Add(ref _loads, request.IsNavigationRequest ? 1 : 0);
        page.Console += (_, message) =>
        {
            if (message.Type is "error" or "warning")
            {
                Problems.Enqueue(message.Text);
            }
        };
    }

    public IPage Page { get; }

    public ConcurrentQueue<string> Problems { get; } = new();

    /// <summary>How many documents it has asked for.</summary>
    public int Loads => _loads;

    public ILocator this[string selector] => Page.Locator(selector);

    /// <summary>Waits until the text is on show: a hole's content lies hidden until React moves it into place.</summary>
    public Task SeesAsync(string selector, string text) => Expect(this[$"{selector}:visible"]).ToHaveTextAsync(text);

    /// <summary>A lab counter is disabled until it has hydrated.</summary>
    public async Task CountsAsync(string selector, int to = 1)
    {
        await this[$"{selector}:visible"].ClickAsync();
        await SeesAsync(selector, $"{to}");
    }

    /// <summary>Navigates with the lab layout's router.push.</summary>
    public async Task PushAsync(string url)
    {
        await this["[name=to]"].FillAsync(url);
        await this["[name=to]"].PressAsync("Enter");
    }

    /// <summary>Asks the document. Playwright's own wait for the load can time out with the network idle.</summary>
    public Task LoadedAsync() =>
        Patience.UntilAsync(() => Page.EvaluateAsync<string>("document.readyState"), state => state == "complete");

    /// <summary>For pages that give no sign of their own. React marks an element when it takes it over.</summary>
    public Task HydratedAsync(string selector) =>
        Patience.UntilAsync(
            () =>
                this[$"{selector}:visible"]
                    .First.EvaluateAsync<bool>("e => Object.keys(e).some(key => key.startsWith('__reactProps'))"),
            done => done
        );

    /// <summary>Waits until the page has the answer that an action causes. Chromium does not always report a streamed fetch as finished.</summary>
    public async Task AnsweredAsync(string urlPart, Func<Task> action)
    {
        await Page.RunAndWaitForResponseAsync(action, response => response.Url.Contains(urlPart));
        // One more round trip, by which time the page has read the bytes that came with those headers.
        await Page.EvaluateAsync("fetch('/_fermata/health').then(response => response.text())");
    }

    /// <summary>For an app whose layout puts its router on <c>window</c>.</summary>
    public async Task<Tab> WithRouterAsync()
    {
        await Patience.UntilAsync(() => Page.EvaluateAsync<bool>("'router' in window"), isThere => isThere);
        return this;
    }

    /// <summary>Does nothing unless FERMATA_SCREENSHOTS names a folder.</summary>
    public async Task ScreenshotAsync(string name)
    {
        if (Environment.GetEnvironmentVariable("FERMATA_SCREENSHOTS") is { } folder)
        {
            await Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}.png") });
        }
    }

    public void AssertClean() => Assert.True(Problems.IsEmpty, string.Join('\n', Problems));

    public ValueTask DisposeAsync() => Page.Context.DisposeAsync();
}
