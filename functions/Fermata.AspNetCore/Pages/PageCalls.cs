using System.Text.Json;
using Fermata.Bundles;
using Fermata.Live;
using Fermata.Protocol;
using Fermata.Requests;
using Fermata.Services;
using Fermata.Shells;

namespace Fermata.Pages;

/// <summary>Makes the call that has Node render for one visitor. render-bundle/src/server/page.tsx reads it.</summary>
internal sealed class PageCalls(ServiceDispatcher services, Lazy<LivePages> live)
{
    public NodeCall For(PageRequest request, PageAddress page, string mode, Shell? shell, string? digest = null)
    {
        AntiforgeryCookie.Ensure(request.Context);
        var cookie = NextCookies.Of(request.Context);
        var isLive = page.Route.Live && digest is null;
        var caller = request.BeginCalls(services, cookie, isLive ? CallPurpose.LivePage : CallPurpose.Page);
        return new("page", page.Route.Route, WriteFields)
        {
            Pathname = page.Path,
            Services = isLive ? live.Value.Begin(page, shell, caller) : caller,
            Shell = shell is null ? [] : [shell.Data.Plain, shell.State],
        };

        void WriteFields(Utf8JsonWriter json)
        {
            page.WriteTo(json);
            json.WriteString("mode", mode);
            json.WriteString("nonce", request.Nonce);
            Visitor.Write(json, request, cookie);
            if (isLive)
            {
                json.WriteBoolean("live", true);
            }
            if (shell is not null)
            {
                json.WriteString("shell", shell.Facts.Id);
            }

            if (digest is not null)
            {
                json.WriteString("digest", digest);
            }
            else if (request.FormState is { IsEmpty: false } formState)
            {
                json.WriteBase64String("formState", formState.Span);
            }
        }
    }
}
