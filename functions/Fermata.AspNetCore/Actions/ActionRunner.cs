using System.Text.Json;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Freshness;
using Fermata.Http;
using Fermata.Pages;
using Fermata.Protocol;
using Fermata.Rendering;
using Fermata.Services;

namespace Fermata.Actions;

/// <param name="Action">Null for a plain form, which names its action in a field.</param>
/// <param name="ContentType">Of the body.</param>
/// <param name="Body">The form, or the arguments.</param>
/// <param name="Files">The content of the form's files, if it is large.</param>
internal sealed record ActionPost(string? Action, string ContentType, ReadOnlyMemory<byte> Body, HeldFiles Files);

/// <summary>Has Node run an action, once, and carries out what it asks for.</summary>
internal sealed class ActionRunner(
    NodeClient node,
    ServiceDispatcher services,
    Invalidations invalidations,
    FermataOptions options
)
{
    public async Task<ActionOutcome> RunAsync(PageRequest page, PageRoute route, ActionPost post)
    {
        var context = page.Context;
        var caller = page.BeginCalls(services, cookie: null, CallPurpose.Action);
        var call = new NodeCall("action", route.Route, json => WriteCall(json, page, route, post))
        {
            Payload = post.Body,
            Repeatable = false,
            Services = caller,
        };
        var effects = new ActionEffects(invalidations, callsDotnet: caller is not null);
        var cookiesBefore = context.Response.Headers.SetCookie;

        // Not cancelled by a disconnect: an action that has changed data must get its invalidations stored.
        using var held = new Held { Place = await node.AdmitAsync(call, CancellationToken.None) };
        if (held.Place is null)
        {
            return new() { Refusal = Refusal.Busy };
        }

        var reply = held.Reply = await node.CallAsync(call, CancellationToken.None);
        var (head, result) = await ReadAsync(reply);
        var streams = head is { Streams: true };
        if (!streams)
        {
            held.Dispose();
            await page.LeaveCallsAsync();
        }
        else
        {
            // Its calls go on, but the headers are about to leave.
            reply.Extend(options.StreamTimeout);
            caller?.Extend(options.StreamTimeout);
            await (caller?.Request!.CloseAsync(context) ?? Task.CompletedTask);
        }

        var hasUsedScope = caller?.HasUsedRequestScope == true;
        if (head is null)
        {
            return new() { Refusal = reply.Refusal, HasUsedScope = hasUsedScope };
        }

        var hasSetCookies = head.Cookies.Length > 0 || context.Response.Headers.SetCookie != cookiesBefore;
        await effects.ApplyAsync(page, head);

        // Both are null unless it streams.
        var (rest, place) = held.HandOver();
        return new()
        {
            Refusal = head.Refusal,
            Result = result,
            KeepsPage = head.KeepsPage,
            OutdatesRequest = hasSetCookies || caller?.Request!.HasChangedSession == true,
            HasUsedScope = hasUsedScope,
            Rest = rest,
            Place = place,
        };
    }

    /// <summary>The whole reply, or the start of one that streams. It has no head if there is none, or it breaks off.</summary>
    private static async Task<(ActionReply? Head, ReadOnlyMemory<byte> Result)> ReadAsync(NodeReply reply)
    {
        if (await reply.ReadLineAsync() is not { } start)
        {
            return default;
        }

        var (head, result) = NodeReply.Unpack(start, ActionJson.Default.ActionReply);
        var rest = head.Streams ? [] : await reply.ReadAllAsync();
        if (rest is null)
        {
            return default;
        }

        return (head, rest.Length == 0 ? result : (byte[])[.. result.Span, .. rest]);
    }

    /// <summary>render-bundle/src/server/action.ts reads it.</summary>
    private void WriteCall(Utf8JsonWriter json, PageRequest page, PageRoute route, ActionPost post)
    {
        page.AddressIn(route).WriteTo(json);
        if (post.Action is not null)
        {
            json.WriteString("action", post.Action);
        }

        json.WriteString("contentType", post.ContentType);
        post.Files.WriteTo(json);
        json.WriteBoolean("mayStream", post.Action is not null && page.KnownShell is not null);
        json.WriteNumber("streamTimeoutMs", options.StreamTimeout.TotalMilliseconds);
        json.WriteStartArray("allowed");
        foreach (var action in route.Actions ?? [])
        {
            json.WriteStringValue(action);
        }

        json.WriteEndArray();
        Visitor.Write(json, page);
    }

    /// <summary>What a running action holds of the pool. It is given back once, unless an outcome takes it over.</summary>
    private sealed class Held : IDisposable
    {
        public IDisposable? Place { get; set; }

        public NodeReply? Reply { get; set; }

        public (NodeReply? Reply, IDisposable? Place) HandOver()
        {
            var held = (Reply, Place);
            (Reply, Place) = (null, null);
            return held;
        }

        public void Dispose()
        {
            var (reply, place) = HandOver();
            reply?.Dispose();
            place?.Dispose();
        }
    }
}
