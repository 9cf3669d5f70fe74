using System.Buffers;
using System.Collections.ObjectModel;
using System.Text;
using System.Text.Json;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Contracts;
using Fermata.Fragments;
using Fermata.Protocol;
using Fermata.Rendering;
using Fermata.Services;
using Microsoft.Extensions.Options;

namespace Fermata.Islands;

/// <summary>Has Node render an island, unless that would hold its view up.</summary>
internal sealed partial class IslandRenderer(
    IServiceProvider services,
    NodeClient node,
    ServiceDispatcher dispatcher,
    FragmentVariants variants,
    Bundle bundle,
    FermataOptions options,
    IOptions<ReactServiceOptions> calls,
    ILogger<IslandRenderer> logger
)
{
    private static readonly TimeSpan LongestWaitOfAView = TimeSpan.FromSeconds(2);

    private readonly Lazy<Contract> _contract = new(() => new(null, calls.Value.Converters, new(services)));

    public TimeSpan LongestWait => bundle.Manifest.Development ? options.RenderTimeout : LongestWaitOfAView;

    public FermataOptions Options => options;

    public bool IsDevelopment => bundle.Manifest.Development;

    /// <exception cref="InvalidOperationException">There is no such island.</exception>
    public Island Find(string name)
    {
        var known = bundle.Refresh().Islands;
        return known.FirstOrDefault(island => island.Name == name)
            ?? known.FirstOrDefault(island => island.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new InvalidOperationException(
                $"There is no island named '{name}'. The folder islands has: {string.Join(", ", known.Select(island => island.Name).DefaultIfEmpty("none"))}."
            );
    }

    /// <exception cref="InvalidOperationException">There is none.</exception>
    public Island FindAny()
    {
        var known = bundle.Refresh().Islands;
        if (known.Count == 0)
        {
            throw new InvalidOperationException("The folder islands has no component.");
        }

        return known[0];
    }

    /// <summary>As a call's result is written.</summary>
    /// <exception cref="InvalidOperationException">They cannot cross.</exception>
    public ReadOnlyMemory<byte> Serialize(Island island, object? props)
    {
        var bytes = new ArrayBufferWriter<byte>();
        try
        {
            using var json = new Utf8JsonWriter(bytes, Wire.WriterOptions);
            JsonSerializer.Serialize(json, props ?? new(), _contract.Value.Writing);
        }
        catch (Exception exception) when (exception is CallException or JsonException or NotSupportedException)
        {
            throw Unfit($"cannot cross. {exception.Message}");
        }
        finally
        {
            WayBack.Forget();
        }

        if (bytes.WrittenCount > options.MaxCallBytes)
        {
            throw Unfit($"are larger than Fermata:MaxCallBytes ({options.MaxCallBytes} bytes).");
        }

        if (bytes.WrittenSpan[0] != '{')
        {
            throw Unfit("must be an object.");
        }

        return bytes.WrittenMemory;

        InvalidOperationException Unfit(string reason) => new($"The props of the island {island.Name} {reason}");
    }

    /// <summary>Gives each island its HTML, unless it fails or is late. False if Node has not answered for them all.</summary>
    public async Task<bool> RenderAsync(
        List<PlacedIsland> islands,
        string? pathBase,
        TimeSpan patience,
        CancellationToken aborted
    )
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(aborted);
        deadline.CancelAfter(patience);
        var answer = new ArrayBufferWriter<byte>();
        try
        {
            await AskAsync(CallFor(islands, pathBase), answer, deadline.Token);
        }
        catch (Exception exception) when (exception is OperationCanceledException or IOException)
        {
            // Those that have come are kept.
        }

        var answered = Distribute(answer.WrittenSpan, islands);
        if (answered < islands.Count && !aborted.IsCancellationRequested)
        {
            LogLeftToBrowser(islands.First(island => island.Html is null).Island.Name);
        }

        return answered == islands.Count;
    }

    /// <summary>Gives how many records there are. render-bundle/src/ssr/island.tsx writes them, and has logged any error.</summary>
    private static int Distribute(ReadOnlySpan<byte> records, List<PlacedIsland> islands)
    {
        var count = 0;
        for (; records.IndexOf((byte)'\n') is > 0 and var newline; count++)
        {
            var head = JsonElement.Parse(records[..newline]);
            var length = head[2].GetInt32();
            records = records[(newline + 1)..];
            if (length > records.Length)
            {
                break;
            }

            if (head[1].GetString() is { } inserted)
            {
                islands[head[0].GetInt32()].Html = new(inserted, Encoding.UTF8.GetString(records[..length]));
            }

            records = records[length..];
        }

        return count;
    }

    private NodeCall CallFor(List<PlacedIsland> islands, string? pathBase)
    {
        var props = new ArrayBufferWriter<byte>();
        foreach (var island in islands)
        {
            props.Write(island.Props.Span);
            props.Write("\0"u8);
        }

        // A view's markup may be cached, so a query in it is nobody's, as in a fragment.
        var (variant, culture) = variants.Find(ReadOnlyDictionary<string, string>.Empty);
        return new("island", $"islands/{islands[0].Island.Name}", WriteFields)
        {
            Payload = props.WrittenMemory,
            Services = dispatcher.ForFragment(variant, culture),
        };

        void WriteFields(Utf8JsonWriter json)
        {
            new Variant([], pathBase).WriteTo(json);
            json.WriteStartArray("islands");
            foreach (var island in islands)
            {
                json.WriteStartArray();
                json.WriteStringValue(island.Island.Name);
                json.WriteStringValue(island.IdPrefix);
                json.WriteEndArray();
            }

            json.WriteEndArray();
        }
    }

    private async Task AskAsync(NodeCall call, ArrayBufferWriter<byte> answer, CancellationToken deadline)
    {
        using var place = await node.AdmitAsync(call, deadline);
        if (place is null)
        {
            return;
        }

        using var reply = await node.CallAsync(call, deadline);
        while (reply.Refusal is null && await reply.ReadAsync() is { Length: > 0 } part)
        {
            answer.Write(part);
        }
    }

    [LoggerMessage(
        800,
        LogLevel.Warning,
        "The island {Island} is left to the browser, because Node is busy or unavailable."
    )]
    private partial void LogLeftToBrowser(string island);
}
