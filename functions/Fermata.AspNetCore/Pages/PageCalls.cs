using System.Text.Json;
using Fermata.Bundles;
using Fermata.Protocol;
using Fermata.Requests;
using Fermata.Services;
using Fermata.Shells;

namespace Fermata.Pages;

/// <summary>Makes the call that has Node render for one visitor. render-bundle/src/server/page.tsx reads it.</summary>
internal sealed class PageCalls(ServiceDispatcher services)
{
    public NodeCall For(PageRequest request, PageAddress page, string mode, Shell? shell, string? digest = null)
    {
        AntiforgeryCookie.Ensure(request.Context);
        var cookie = NextCookies.Of(request.Context);
        return new("page", page.Route.Route, WriteFields)
        {
            Pathname = page.Path,
            Services = request.BeginCalls(services, cookie, isAction: false),
            Shell = shell is null ? [] : [shell.Data.Plain, shell.State],
        };

        void WriteFields(Utf8JsonWriter json)
        {
            page.WriteTo(json);
            json.WriteString("mode", mode);
            json.WriteString("nonce", request.Nonce);
            Visitor.Write(json, request, cookie);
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
