using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Fermata.Freshness;
using Fermata.Protocol;
using Fermata.Services;

namespace Fermata.Live;

/// <summary>
/// One render of a live page. It passes on the render's calls into .NET, and answers the last one itself, which asks for the
/// token. render-bundle/src/server/live.tsx makes that call.
/// </summary>
/// <param name="tokens">Seals the subscription.</param>
/// <param name="ofShell">What is known before the render: the log's position, and the keys of the page's path and shell.</param>
/// <param name="caller">Null in an app whose pages import no service.</param>
internal sealed class LiveRender(LiveTokens tokens, Subscription ofShell, Caller? caller) : IServiceCalls
{
    private static ReadOnlySpan<byte> TokenCall => "#live\n"u8;

    public void Begin(DateTimeOffset deadline) => caller?.Begin(deadline);

    public void End(bool whole) => caller?.End(whole);

    public void Receive(
        uint number,
        ReadOnlyMemory<byte> call,
        Action<ReadOnlyMemory<byte>> answer,
        ActivityContext? parent
    )
    {
        if (!call.Span.StartsWith(TokenCall))
        {
            caller?.Receive(number, call, answer, parent);
            return;
        }

        var tags = JsonElement.Parse(call.Span[TokenCall.Length..]).EnumerateArray().Select(tag => tag.ToString());

        // The first token may have to wait for the keys.
        _ = Task.Run(() => answer(Encoding.UTF8.GetBytes($"=\"{tokens.Write(Subscribe(tags))}\"")));
    }

    private Subscription Subscribe(IEnumerable<string> tags)
    {
        var read = caller?.Reads!.ToDependencies();
        var tagKeys = tags.Concat(caller?.Tags!.Keys ?? []).Select(InvalidationKeys.OfTag);
        return ofShell with
        {
            // Writes to a table that could not be watched may never reach the log.
            Position = read?.Watches.ContainsValue(0) == true ? LogPosition.Unknown : ofShell.Position,
            Keys = Subscription.Fit([.. ofShell.Keys, .. tagKeys, .. read?.Keys ?? []]),
        };
    }
}
