using System.Collections.Frozen;
using Fermata.Bundles;
using Fermata.Http;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;

namespace Fermata.Assets;

/// <summary>Serves what the manifest lists, by exact name. No path from a request ever reaches the file system.</summary>
internal sealed class AssetEndpoints(Bundle bundle, AssetArchive archive, LargeResponses responses) : IRouteConstraint
{
    public const string HashedPrefix = "/_fermata/assets/";
    private const string Immutable = "public, max-age=31536000, immutable";

    private static readonly Lazy<FileExtensionContentTypeProvider> ContentTypes = new(() =>
        new() { Mappings = { [".avif"] = "image/avif" } }
    );

    private readonly FrozenDictionary<string, Asset> _assets = bundle.Manifest.Assets.ToFrozenDictionary(asset =>
        asset.Path
    );

    public static bool IsHashed(string path) => path.StartsWith(HashedPrefix, StringComparison.Ordinal);

    /// <summary>Lets one catch-all route stand for all the files in public/, and for nothing else.</summary>
    public bool Match(
        HttpContext? httpContext,
        IRouter? route,
        string routeKey,
        RouteValueDictionary values,
        RouteDirection routeDirection
    ) => httpContext is not null && IsPublicFile(httpContext.Request.Path);

    public bool IsPublicFile(PathString path) => path.Value is { } name && !IsHashed(name) && _assets.ContainsKey(name);

    public Task SendAsync(HttpContext context) =>
        _assets.TryGetValue(context.Request.Path.Value!, out var asset)
            ? SendAsync(context, asset)
            : SendArchivedAsync(context);

    private static string ContentTypeOf(string path, string? listed = null)
    {
        var type = ContentTypes.Value.TryGetContentType(path, out var known) ? known : listed;
        if (type is null)
        {
            return "application/octet-stream";
        }

        return type.StartsWith("text/", StringComparison.Ordinal) ? $"{type}; charset=utf-8" : type;
    }

    private Task SendAsync(HttpContext context, Asset asset)
    {
        var headers = context.Response.Headers;
        var encoding = asset.Compressed ? Encodings.Choose(context.Request, hasBrotli: true) : null;
        var name =
            asset.Hash
            + encoding switch
            {
                Encodings.Brotli => ".br",
                Encodings.Gzip => ".gz",
                _ => "",
            };
        headers.CacheControl = IsHashed(asset.Path) ? Immutable : "no-cache";
        headers.ContentEncoding = encoding;
        if (asset.Compressed)
        {
            headers.Append(HeaderNames.Vary, HeaderNames.AcceptEncoding);
        }

        var file = Path.Combine(bundle.Folder, "assets", name);
        return Results
            .File(
                file,
                ContentTypeOf(asset.Path, asset.Type),
                entityTag: new($"\"{name}\""),
                enableRangeProcessing: true
            )
            .ExecuteAsync(context);
    }

    private async Task SendArchivedAsync(HttpContext context)
    {
        var path = context.Request.Path.Value!;
        var content = await archive.FindAsync(path);
        if (content is null)
        {
            await context.FailAsync(StatusCodes.Status404NotFound, "No build has this asset.");
            return;
        }

        context.Response.Headers.CacheControl = Immutable;
        await responses.SendAsync(context, content.Value, ContentTypeOf(path));
    }
}
