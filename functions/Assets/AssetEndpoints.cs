using System.Collections.Frozen;
using Fermata.Bundles;
using Fermata.Http;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;

namespace Fermata.Assets;

/// <summary>Serves what the manifest lists, by exact name. No path from a request ever reaches the file system.</summary>
internal sealed class AssetEndpoints
{
    public const string HashedPrefix = "/_fermata/assets/";
    private const string Immutable = "public, max-age=31536000, immutable";

    private static readonly Lazy<FileExtensionContentTypeProvider> ContentTypes = new(() =>
        new() { Mappings = { [".avif"] = "image/avif" } }
    );
    private static readonly EndpointMetadataCollection Anonymous = new(new AllowAnonymousAttribute());

    private readonly Bundle _bundle;
    private readonly AssetArchive _archive;
    private readonly FrozenDictionary<string, Endpoint> _endpoints;
    private readonly Endpoint _archived;

    public AssetEndpoints(Bundle bundle, AssetArchive archive)
    {
        _bundle = bundle;
        _archive = archive;
        _archived = new(SendArchivedAsync, Anonymous, "An asset of another build");
        // A sign-in page needs its scripts. Files in public/ follow the site's fallback policy.
        _endpoints = bundle.Manifest.Assets.ToFrozenDictionary(
            asset => asset.Path,
            asset => new Endpoint(
                context => SendAsync(context, asset),
                IsHashed(asset.Path) ? Anonymous : null,
                asset.Path
            )
        );
    }

    public static bool IsHashed(string path) => path.StartsWith(HashedPrefix, StringComparison.Ordinal);

    /// <summary>Asked before routing, so that a page such as /[name] cannot take /favicon.ico.</summary>
    public Endpoint? Find(HttpRequest request) =>
        (HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method)) && request.Path.Value is { } path
            ? _endpoints.GetValueOrDefault(path) ?? (IsHashed(path) ? _archived : null)
            : null;

    private static string ContentTypeOf(string path) =>
        !ContentTypes.Value.TryGetContentType(path, out var type) ? "application/octet-stream"
        : type.StartsWith("text/", StringComparison.Ordinal) ? $"{type}; charset=utf-8"
        : type;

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

        var file = Path.Combine(_bundle.Folder, "assets", name);
        return Results
            .File(file, ContentTypeOf(asset.Path), entityTag: new($"\"{name}\""), enableRangeProcessing: true)
            .ExecuteAsync(context);
    }

    private async Task SendArchivedAsync(HttpContext context)
    {
        var path = context.Request.Path.Value!;
        if (await _archive.FindAsync(path) is not { } content)
        {
            await context.FailAsync(StatusCodes.Status404NotFound, "No build has this asset.");
            return;
        }

        context.Response.Headers.CacheControl = Immutable;
        await Results.Bytes(content, ContentTypeOf(path)).ExecuteAsync(context);
    }
}
