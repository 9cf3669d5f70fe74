using System.Diagnostics;
using System.Net.Sockets;
using System.Text;

namespace Fermata.Tests.Visitors;

/// <summary>Visitors who take much and give little, all at once, on the smallest instance with a heap of 384 MB.</summary>
[Collection(Lanes.Failures)]
public sealed class StallTests(World world)
{
    [Fact]
    public Task StalledReadersAndUploadsAndLargeForms_AreClosedOrAnswered_WhileAnotherIsServed() =>
        RunAsync(world.OnKestrel, TimeSpan.Zero);

    [Theory(Explicit = true)]
    [InlineData(true)]
    [InlineData(false)]
    public Task TheSame_ForAMinute(bool onKestrel) =>
        RunAsync(onKestrel ? world.OnKestrel : world, TimeSpan.FromMinutes(1));

    private static async Task RunAsync(World world, TimeSpan atLeast)
    {
        var setup = SiteSetup.Fences();
        setup.Settings["Fermata__InstanceMegabytes"] = "512";
        setup.Settings["Fermata__RenderTimeout"] = "00:00:15";
        setup.Settings["DOTNET_GCHeapHardLimit"] = "0x18000000";
        await using var site = await world.StartAsync(setup);
        var page = await site.GetAsync("/");
        var length = (await site.GetAsync("/large")).Text.Length;
        Assert.InRange(length, 4_000_000, 5_000_000);

        var began = Stopwatch.GetTimestamp();
        do
        {
            var trouble = Task.WhenAll([
                .. Enumerable.Range(0, 200).Select(_ => StallReadingAsync(site)),
                .. Enumerable.Range(0, 5).Select(_ => StallUploadingAsync(site)),
                PostAsync(site, page, DeepNames()),
                PostAsync(site, page, ManySpellings()),
            ]);
            while (!trouble.IsCompleted)
            {
                (await site.GetAsync("/draft")).AssertWhole();
                await Task.WhenAny(trouble, Task.Delay(250));
            }

            await trouble;
        } while (Stopwatch.GetElapsedTime(began) < atLeast);

        await PostAsync(site, page, [("text", new string('x', 7_000_000))]);
        Assert.False(site.WorkerExited.IsCompleted);
        Assert.DoesNotMatch("OutOfMemory|exited with", site.Log.ToString());
    }

    private static (string, string)[] DeepNames() =>
        [
            .. Enumerable
                .Range(0, 9_990)
                .Select(index => ($"f.{index}{string.Concat(Enumerable.Repeat(".a", 24))}.text", "1")),
        ];

    private static (string, string)[] ManySpellings() =>
        [
            .. Enumerable
                .Range(0, 2000)
                .Select(bits =>
                    (
                        "lines.index",
                        string.Concat(
                            "abcdefghijk".Select(
                                (letter, place) => (bits >> place) % 2 == 0 ? letter : char.ToUpperInvariant(letter)
                            )
                        )
                    )
                ),
            .. Enumerable.Range(0, 2000).Select(index => ("lines[abcdefghijk].sku", $"{index}")),
        ];

    private static async Task PostAsync(RunningSite site, Reply page, (string Name, string Text)[] fields)
    {
        var form = Forms.From(page);
        Array.ForEach(fields, field =>
            form.Add(new StringContent(field.Text) { Headers = { ContentType = null } }, $"\"{field.Name}\"")
        );
        var reply = await site.PostAsync("/", form);
        Assert.True(reply.Header("Location")?.StartsWith("/?ok=", StringComparison.Ordinal), $"{reply}");
    }

    private static async Task StallReadingAsync(RunningSite site)
    {
        using var socket = await SendAsync(site, "GET /large HTTP/1.1\r\nHost: localhost\r\n\r\n");

        // Reading would end the stall, and a proxy learns that the worker has given up only when it can pass bytes on again.
        if (!site.IsOnKestrel)
        {
            await Task.Delay(TimeSpan.FromSeconds(20));
            return;
        }

        await Patience.UntilAsync(() => socket.Poll(0, SelectMode.SelectError));
    }

    private static async Task StallUploadingAsync(RunningSite site)
    {
        using var socket = await SendAsync(
            site,
            "POST / HTTP/1.1\r\nHost: localhost\r\nContent-Type: text/plain\r\nContent-Length: 8000000\r\n\r\n"
        );
        await socket.SendAsync(new byte[7_000_000]).Bounded();

        // The Functions host reads a whole body before the worker hears of it.
        if (!site.IsOnKestrel)
        {
            await Task.Delay(TimeSpan.FromSeconds(20));
            return;
        }

        var answer = new byte[12];
        await socket.ReceiveAsync(answer).Bounded();
        Assert.Equal("HTTP/1.1 408", Encoding.ASCII.GetString(answer));
    }

    private static async Task<Socket> SendAsync(RunningSite site, string head)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp)
        {
            ReceiveBufferSize = 4096,
        };

        // Loopback's segments are so large that the system would buffer the whole page. This is TCP_MAXSEG.
        socket.SetRawSocketOption(6, 2, BitConverter.GetBytes(1400));
        await socket.ConnectAsync(IPAddress.Loopback, site.Url.Port);
        await socket.SendAsync(Encoding.ASCII.GetBytes(head));
        return socket;
    }
}
