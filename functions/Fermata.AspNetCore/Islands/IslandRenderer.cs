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
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);
    private static readonly object HasMissed = new();

    private readonly Lazy<Contract> _contract = new(() => new(null, calls.Value.Converters, new(services)));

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

    /// <summary>Null when the browser has to render it. Once Node has kept a view waiting, its other islands do not wait again.</summary>
    public async Task<IslandHtml?> RenderAsync(
        HttpContext context,
        Island island,
        ReadOnlyMemory<byte> props,
        string idPrefix
    )
    {
        if (context.Items.ContainsKey(HasMissed))
        {
            return null;
        }

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        patience.CancelAfter(bundle.Manifest.Development ? options.RenderTimeout : LongestWait);
        // A view's markup may be cached, so a query in it is nobody's, as in a fragment.
        var (variant, culture) = variants.Find(ReadOnlyDictionary<string, string>.Empty);
        var (packet, refusal) = await AskAsync(
            new("island", $"islands/{island.Name}", WriteFields)
            {
                Payload = props,
                Services = dispatcher.ForFragment(variant, culture),
            },
            patience.Token
        );
        if (packet is not null)
        {
            var newline = Array.IndexOf(packet, (byte)'\n');
            var inserted = JsonElement.Parse(packet.AsSpan(0, newline))[0].GetString()!;
            var content = Encoding.UTF8.GetString(packet.AsSpan(newline + 1));
            return new(inserted, content);
        }

        // Node has logged an error itself.
        if (refusal?.Kind != RefusalKind.Error && !context.RequestAborted.IsCancellationRequested)
        {
            context.Items[HasMissed] = true;
            LogLeftToBrowser(island.Name);
        }

        return null;

        void WriteFields(Utf8JsonWriter json)
        {
            json.WriteString("island", island.Name);
            json.WriteString("prefix", idPrefix);
        }
    }

    private async Task<(byte[]?, Refusal?)> AskAsync(NodeCall call, CancellationToken patience)
    {
        try
        {
            return await node.AskAsync(call, patience);
        }
        catch (OperationCanceledException)
        {
            return (null, Refusal.Busy);
        }
    }

    [LoggerMessage(
        800,
        LogLevel.Warning,
        "The island {Island} is left to the browser, because Node is busy or unavailable."
    )]
    private partial void LogLeftToBrowser(string island);
}

/// <param name="Inserted">What libraries have collected meanwhile, mostly styles.</param>
/// <param name="Content">What the browser hydrates.</param>
internal sealed record IslandHtml(string Inserted, string Content);
