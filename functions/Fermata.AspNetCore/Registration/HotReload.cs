using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Fermata.Configuration;

namespace Fermata.Registration;

/// <summary>
/// Under <c>dotnet watch</c> or a debugger, the pool's one process is Vite, as under <c>npm run dev</c>. But here the app has the
/// visitor's port, and passes Vite's requests on. Vite ends with the app, like any process of the pool.
/// </summary>
internal sealed class HotReload : IDisposable
{
    private const string Prefix = "/_fermata/dev";

    private static readonly TimeSpan LongestStart = TimeSpan.FromMinutes(1);
    private static readonly string[] PassedOn = ["Accept", "If-None-Match", "Range", "Sec-Fetch-Dest"];

    private readonly HttpClient _vite;
    private readonly string _publicFolder;
    private readonly FileStream _claim;
    private readonly Lazy<Task> _started;

    private HotReload(Uri vite, string publicFolder, FileStream claim)
    {
        _claim = claim;
        _vite = new(
            new SocketsHttpHandler
            {
                UseProxy = false,
                AllowAutoRedirect = false,
                ActivityHeadersPropagator = null,
            }
        )
        {
            BaseAddress = vite,
        };
        _publicFolder = publicFolder;
        _started = new(AwaitStartAsync);
    }

    /// <summary>Points the options at Vite. Null where that is not asked for, or the app was not built from its source here.</summary>
    public static HotReload? Prepare(IHostApplicationBuilder builder, FermataOptions options)
    {
        var isAskedFor = options.HotReload ?? builder.Configuration["DOTNET_WATCH"] == "1";
        var note = Path.Combine(AppContext.BaseDirectory, "fermata-source.json");
        if (!isAskedFor || builder.Configuration["Fermata:BundlePath"] is not null || !File.Exists(note))
        {
            return null;
        }

        // render-bundle/tools/place.mjs writes it.
        var source = JsonElement.Parse(File.ReadAllBytes(note));
        var app = source.GetProperty("app").ToString();
        var port = FreePort();
        options.BundlePath = Directory.CreateDirectory(source.GetProperty("state").ToString()).FullName;
        var claim = Claim(options.BundlePath);
        File.WriteAllText(
            Path.Combine(options.BundlePath, "manifest.json"),
            source.GetProperty("manifest").GetRawText()
        );
        options.Pool.Development = JsonSerializer.Serialize(new { app, port });
        options.Pool.Size = 1;

        // Vite is large, and may be busy or stand at a breakpoint.
        options.Pool.MemoryLimitMegabytes = 4096;
        options.Pool.HangTimeout = options.Pool.StartTimeout = TimeSpan.FromMinutes(10);
        if (builder.Configuration["Fermata:RenderTimeout"] is null)
        {
            options.RenderTimeout = TimeSpan.FromMinutes(1);
        }

        return new(new($"http://127.0.0.1:{port}{options.PathBase}{Prefix}/"), Path.Combine(app, "public"), claim);
    }

    /// <summary>To be called before routing. False if the request is not Vite's, and the manifest is then up to date for it.</summary>
    public async Task<bool> TryAnswerAsync(HttpContext context)
    {
        var request = context.Request;
        await _started.Value;
        if (request.Path.StartsWithSegments(Prefix, out var module))
        {
            await PassOnAsync(context, module);
            return true;
        }

        if (IsPublicFile(request.Path.Value ?? ""))
        {
            await PassOnAsync(context, request.Path);
            return true;
        }

        // dotnet watch puts its script only into HTML that it can read.
        request.Headers.AcceptEncoding = default;
        await TryRefreshManifestAsync();
        return false;
    }

    public void Dispose()
    {
        _vite.Dispose();
        _claim.Dispose();
    }

    /// <summary>Two Vites would write over each other's files, and a page that mixes their modules has two Reacts.</summary>
    private static FileStream Claim(string folder)
    {
        try
        {
            return new(Path.Combine(folder, "in-use"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException)
        {
            throw new SettingException(
                "Hot reload works with one instance, and another of this app is using it. Run one replica, or set Fermata:HotReload to false."
            );
        }
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private bool IsPublicFile(string path) => File.Exists(Path.Join(_publicFolder, path));

    private async Task AwaitStartAsync()
    {
        var giveUp = DateTime.UtcNow + LongestStart;
        while (!await TryRefreshManifestAsync() && DateTime.UtcNow < giveUp)
        {
            await Task.Delay(100);
        }
    }

    /// <summary>While Vite is down, the app's own routes go on working.</summary>
    private async Task<bool> TryRefreshManifestAsync()
    {
        try
        {
            using var response = await _vite.GetAsync("@fermata-manifest");
            return true;
        }
        catch (Exception exception) when (exception is HttpRequestException or TaskCanceledException)
        {
            return false;
        }
    }

    private async Task PassOnAsync(HttpContext context, PathString path)
    {
        var url = _vite.BaseAddress!.AbsoluteUri.TrimEnd('/') + path.ToUriComponent() + context.Request.QueryString;
        using var request = new HttpRequestMessage(HttpMethod.Get, url);
        foreach (var name in PassedOn.Where(context.Request.Headers.ContainsKey))
        {
            request.Headers.TryAddWithoutValidation(name, context.Request.Headers[name].ToString());
        }

        using var response = await _vite.SendAsync(request, context.RequestAborted);
        context.Response.StatusCode = (int)response.StatusCode;
        foreach (var (name, values) in response.Headers.NonValidated.Concat(response.Content.Headers.NonValidated))
        {
            if (name is not ("Transfer-Encoding" or "Connection" or "Keep-Alive"))
            {
                context.Response.Headers[name] = values.ToString();
            }
        }

        if (response.StatusCode is not (HttpStatusCode.NotModified or HttpStatusCode.NoContent))
        {
            await response.Content.CopyToAsync(context.Response.Body, context.RequestAborted);
        }
    }
}
