using System.Text.Json;

namespace Fermata.Tests.Platform;

public sealed class TraceTests(World world)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task EachHoleIsASpan_WithItsCallsAndFetchesUnderIt_AndAFailureIsMarked(bool onKestrel)
    {
        var site = await (onKestrel ? world.OnKestrel : world).ApartAsync();
        var (key, trace) = (World.NewId(), $"7ace{Guid.NewGuid():N}"[..32]);
        await site.GetAsync("/traced?key=first");
        var backend = world.Backend[key].Hold();
        var page = await site.BeginAsync($"/traced?key={key}", $"traceparent: 00-{trace}-00f067aa0ba902b7-01");
        await page.ReadUntilAsync("Quick");
        await backend.CalledAsync();
        var released = DateTime.UtcNow;
        backend.Release();
        await page.FinishAsync();

        var spans = await Patience.UntilAsync(SpansAsync, all =>
            all.Count(span => span.Name.StartsWith("hole", StringComparison.Ordinal)) == 3 && all.Count >= 7
        );
        var named = spans.ToDictionary(span => span.Name.Split(' ')[0] == "GET" ? "fetch" : span.Name);
        Assert.Equal(["hole failing", "hole quick", "hole slow"], ChildrenOf("page /traced"));
        Assert.Equal([$"GET {await world.Backend.UrlAsync()}/{key}", "Probe.who"], ChildrenOf("hole slow"));
        Assert.Equal(named["fetch"].Id, backend.Traceparent);
        Assert.True(
            named["hole quick"].End < named["hole slow"].End && released.AddMilliseconds(-5) < named["hole slow"].End
        );
        Assert.Equal(["hole failing"], spans.Where(span => span.Failure is not null).Select(span => span.Name));
        await site.Log.WaitForAsync($"{named["hole failing"].Failure}: Error: a secret of the hole");

        async Task<List<Span>> SpansAsync() =>
            JsonSerializer
                .Deserialize<List<Span>>((await site.GetAsync("/api/spans")).Text, JsonSerializerOptions.Web)!
                .FindAll(span => span.Id.Contains(trace));

        IEnumerable<string> ChildrenOf(string name) =>
            spans
                .Where(span => named[name].Id.Contains(span.Parent))
                .Select(span => span.Name)
                .Order(StringComparer.Ordinal);
    }

    [Fact]
    public async Task PollingStorage_MakesNoTrace()
    {
        var site = await world.OnKestrel.ApartAsync();
        await site.InvalidateAsync(World.NewId());
        Assert.Equal("0", (await site.GetAsync("/api/lone-requests")).Text);
    }

    private sealed record Span(string Id, string Parent, string Name, DateTime End, string? Failure);
}
