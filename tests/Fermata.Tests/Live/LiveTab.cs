using Microsoft.Playwright;

namespace Fermata.Tests.Live;

/// <summary>A tab that can be hidden, which a headless browser never is, and that counts its questions and refreshes.</summary>
public sealed class LiveTab(Tab tab) : IAsyncDisposable
{
    private int _questions;
    private int _refreshes;

    public Tab Tab => tab;

    public int Questions => _questions;

    public int Refreshes => _refreshes;

    public static async Task<LiveTab> OpenAsync(World world, RunningSite site, string path, string? visitor = null)
    {
        var live = new LiveTab(await world.NewTabAsync(site.Url, visitor));
        live.Tab.Page.Request += (_, request) => live.Count(request);
        await live.Tab.Page.AddInitScriptAsync(
            "Object.defineProperty(document, 'hidden', { get: () => window.isHidden === true })"
        );
        await live.Tab.Page.GotoAsync(path);
        await live.Tab.WithRouterAsync();
        return live;
    }

    public Task AskedAsync(int times = 1) => Patience.UntilAsync(() => Questions >= times);

    public Task SeesAsync(string heading) => tab.SeesAsync("h1", heading);

    public Task HideAsync(bool isHidden) =>
        tab.Page.EvaluateAsync(
            "is => { window.isHidden = is; document.dispatchEvent(new Event('visibilitychange')) }",
            isHidden
        );

    public ValueTask DisposeAsync() => tab.DisposeAsync();

    private void Count(IRequest request)
    {
        Interlocked.Add(ref _questions, request.Url.EndsWith("/_fermata/live", StringComparison.Ordinal) ? 1 : 0);
        Interlocked.Add(ref _refreshes, request.Headers.ContainsKey("fermata-seen") ? 1 : 0);
    }
}
