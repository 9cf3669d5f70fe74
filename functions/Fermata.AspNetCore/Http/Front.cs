using System.Net;
using Fermata.Configuration;

namespace Fermata.Http;

/// <summary>Makes a request look as it did before a proxy, and sets its path base. The Functions host overwrites the X-Forwarded headers that would tell.</summary>
internal sealed class Front(FermataOptions options)
{
    private static readonly object OriginsKey = new();

    // A proxy gives the visitor's host in one of these. Whichever a visitor forges, they get a host that they could have asked for.
    private static readonly string[] HostHeaders = ["X-Original-Host", "X-Forwarded-Host", "Host"];

    public static string OriginOf(HttpRequest request) =>
        $"{request.Scheme}://{(request.Host.HasValue ? request.Host.ToUriComponent() : "localhost")}";

    /// <summary>The origin that the request was sent to, whatever the public one is.</summary>
    public static string DirectOriginOf(HttpRequest request) =>
        (request.HttpContext.Items[OriginsKey] as Origins)?.Direct ?? OriginOf(request);

    /// <summary>The origin that the visitor sees, whatever middleware has made of the host since.</summary>
    public static string PublicOriginOf(HttpRequest request) =>
        (request.HttpContext.Items[OriginsKey] as Origins)?.Public ?? OriginOf(request);

    /// <summary>Null if it is the setting's, or there is none because a proxy has taken that off.</summary>
    public static string? OwnPathBaseOf(HttpRequest request, FermataOptions options)
    {
        if (!request.PathBase.HasValue || request.PathBase == options.PathBase)
        {
            return null;
        }

        // With two slashes, a link would lead to another site.
        var own = "/" + request.PathBase.ToUriComponent().Trim('/');
        return request.PathBase.StartsWithSegments(options.PathBase) ? own.TrimEnd('/') : options.PathBase + own;
    }

    public void Apply(HttpContext context)
    {
        var request = context.Request;
        if (
            options.PathBase.Length > 0
            && request.Path.StartsWithSegments(options.PathBase, out var pathBase, out var rest)
        )
        {
            request.PathBase += pathBase;
            request.Path = rest.HasValue ? rest : "/";
        }

        if (FindPublicOrigin(request) is { } origin)
        {
            context.Items[OriginsKey] = new Origins(OriginOf(request), origin.GetLeftPart(UriPartial.Authority));
            request.Scheme = origin.Scheme;
            request.Host = new(origin.Authority);
        }

        // Not X-Azure-ClientIP, which Front Door takes from the visitor's own X-Forwarded-For.
        if (
            options.FrontDoorId is { Length: > 0 } id
            && id.Equals(request.Headers["X-Azure-FDID"], StringComparison.OrdinalIgnoreCase)
            && IPAddress.TryParse(request.Headers["X-Azure-SocketIP"].ToString(), out var visitor)
        )
        {
            context.Connection.RemoteIpAddress = visitor;
        }
    }

    /// <summary>Null for a host that is not listed: it must not pass for that of some tenant.</summary>
    private Uri? FindPublicOrigin(HttpRequest request)
    {
        if (options.PublicOrigins.Length == 0)
        {
            return null;
        }

        if (options.PublicOrigins is [{ IsWildcard: false } only])
        {
            return only.Address;
        }

        return HostHeaders
            .SelectMany(request.Headers.GetCommaSeparatedValues)
            .SelectMany(_ => options.PublicOrigins, (host, origin) => origin.For(new HostString(host).Host))
            .FirstOrDefault(origin => origin is not null);
    }

    private sealed record Origins(string Direct, string Public);
}
