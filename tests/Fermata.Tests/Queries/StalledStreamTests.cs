using System.Net.Sockets;
using System.Text;
using System.Text.Json;

namespace Fermata.Tests.Queries;

[Collection(Lanes.Failures)]
public sealed class StalledStreamTests(World world)
{
    [Fact]
    public Task ReadersThatStallOrLeave_GiveBackTheirScopesAndMemory() =>
        RunAsync(world.OnKestrel, readers: 40, seconds: 3);

    [Theory(Explicit = true)]
    [InlineData(true)]
    [InlineData(false)]
    public Task TheSame_ForAThousand(bool onKestrel) =>
        RunAsync(onKestrel ? world.OnKestrel : world, readers: 1000, seconds: 15);

    private static async Task RunAsync(World world, int readers, int seconds)
    {
        var setup = SiteSetup.Fences();
        setup.Settings["Fermata__StreamTimeout"] = $"00:00:{seconds}";
        await using var site = await world.StartAsync(setup);
        var before = await HeldAsync();

        var clients = await Task.WhenAll(Enumerable.Range(0, readers).Select(_ => BeginAsync(site)));
        var during = await HeldAsync();
        Array.ForEach(clients[..(readers / 2)], client => client.Dispose());
        var after = await Patience.UntilAsync(HeldAsync, held =>
            held.Scopes == 0 && held.Bytes < before.Bytes + 50_000_000 + (readers * 50_000)
        );
        Array.ForEach(clients, client => client.Dispose());

        Console.WriteLine($"Scopes and bytes: {before} before, {during} with {readers} readers, {after} after.");
        Assert.InRange(during.Bytes - before.Bytes, long.MinValue, 20_000_000 + (readers * 400_000));

        async Task<(long Scopes, long Bytes)> HeldAsync()
        {
            var held = JsonSerializer.Deserialize<long[]>((await site.QueryAsync("Desk.held", "'flood'")).Text[1..])!;
            return (held[0], held[1]);
        }
    }

    private static async Task<TcpClient> BeginAsync(RunningSite site)
    {
        var client = new TcpClient { ReceiveBufferSize = 4096 };
        await client.ConnectAsync(site.Url.Host, site.Url.Port);
        var request =
            $"GET {Query.Url("Desk.flood", "'flood'")} HTTP/1.1\r\nHost: {site.Url.Authority}\r\n{Query.Header("Desk.flood")}\r\n\r\n";
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(request));
        var start = new byte[12];
        await client.GetStream().ReadExactlyAsync(start);
        Assert.Equal("HTTP/1.1 200", Encoding.ASCII.GetString(start));
        return client;
    }
}
