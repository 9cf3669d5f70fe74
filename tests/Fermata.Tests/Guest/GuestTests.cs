extern alias engine;

using Azure.Storage.Blobs;
using engine::Fermata.Configuration;
using Fermata.Cli;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Fermata.Tests.Guest;

/// <summary>Fermata in an ASP.NET Core app that has ideas of its own.</summary>
[Collection(Lanes.OwnSites)]
public sealed class GuestTests(World world) : IDisposable
{
    private readonly Scratch _root = new Scratch()
        .With("wwwroot/docs/own.txt", "a file")
        .With("wwwroot/manual/index.html", "a folder")
        .With("wwwroot/top.txt", "a file");
    private readonly string _container = $"test-{World.NewId()}";

    [Fact]
    public async Task OwnRoutesFilesServicesAndKeys_AllStay()
    {
        var builder = await BuilderAsync();
        var ownClient = new BlobContainerClient(new Uri("http://127.0.0.1:9/account/own"));
        builder.Services.AddSingleton(ownClient).AddHealthChecks();
        builder.AddFermata().Services.AddDataProtection().PersistKeysToFileSystem(new(_root["keys"]));
        await using var app = builder.Build();
        app.UseForwardedHeaders(new() { ForwardedHeaders = ForwardedHeaders.XForwardedHost }).UseStaticFiles();
        app.MapFermata();
        app.MapHealthChecks("/live");
        app.Map("/", () => "the same path");
        app.MapGet("/products/{**any}", () => "a wider route");
        app.MapFallback("/spa/{**any}", () => "a fallback");
        using var http = await StartAsync(app);

        string[] paths = ["/live", "/", "/products/1", "/spa/x", "/docs/own.txt", "/top.txt"];
        Assert.Equal(
            ["Healthy", "the same path", "a wider route", "a fallback", "a file", "a file"],
            await Task.WhenAll(paths.Select(http.GetStringAsync))
        );
        http.DefaultRequestHeaders.Add("X-Forwarded-Host", "shop.example");
        Assert.Contains("http://shop.example/request", await http.GetStringAsync("/request"));
        Assert.Same(ownClient, app.Services.GetRequiredService<BlobContainerClient>());
        Assert.Single(Directory.GetFiles(_root["keys"]));
    }

    [Fact]
    public async Task RequestsThatAreNotForPages_AreAnsweredAsWithoutFermata()
    {
        string[] requests =
        [
            "GET /api/orders",
            "DELETE /api/orders",
            "POST /api/orders/7",
            "HEAD /api/orders/7",
            "PUT /nowhere",
            "OPTIONS /nowhere",
            "GET /manual/",
        ];
        Assert.Equal(await AnswersAsync(withFermata: false), await AnswersAsync(withFermata: true));

        async Task<string[]> AnswersAsync(bool withFermata)
        {
            var builder = await BuilderAsync();
            await using var app = (withFermata ? builder.AddFermata() : builder).Build();
            app.UseDefaultFiles().UseStaticFiles();
            app.MapPost("/api/orders", () => "made");
            app.MapGet("/api/orders/{id:int}", (int id) => id);
            if (withFermata)
            {
                app.MapFermata();
            }

            using var http = await StartAsync(app);
            return await Task.WhenAll(
                requests.Select(async line =>
                {
                    using var response = await http.SendAsync(new(new(line.Split(' ')[0]), line.Split(' ')[1]));
                    var (allowed, body) = (response.Content.Headers.Allow, await response.Content.ReadAsStringAsync());
                    return $"{line}: {response.StatusCode} {string.Join(',', allowed)} {body}";
                })
            );
        }
    }

    [Fact]
    public async Task ConventionsApplyToPages_AndMiddlewareThatWrapsTheBodyGetsAllOfIt()
    {
        await using var app = (await BuilderAsync()).AddFermata().Build();
        app.Use(
            async (context, next) =>
            {
                var (real, copy) = (context.Response.Body, new MemoryStream());
                context.Response.Body = copy;
                await next(context);
                context.Response.Body = real;
                await real.WriteAsync(copy.ToArray());
            }
        );
        app.MapFermata()
            .AddEndpointFilter(
                (call, next) =>
                    call.HttpContext.Request.Query.ContainsKey("stop")
                        ? ValueTask.FromResult<object?>("stopped")
                        : next(call)
            );
        using var http = await StartAsync(app);

        Assert.EndsWith("</html>", await http.GetStringAsync("/"));
        Assert.EndsWith("</html>", await http.GetStringAsync("/instant"));
        Assert.Equal("stopped", await http.GetStringAsync("/instant?stop"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AppCachesAllItsOutput_NoVisitorGetsAnothersPage(bool beforeRouting)
    {
        var builder = (await BuilderAsync()).AddFermata();
        builder.Services.AddOutputCache(cache => cache.AddBasePolicy(policy => policy.Expire(TimeSpan.FromHours(1))));
        await using var app = builder.Build();
        app.UseOutputCache();
        if (beforeRouting)
        {
            app.UseRouting();
        }

        app.MapFermata().CacheOutput();
        using var http = await StartAsync(app);

        foreach (var round in (string[])["first", "second"])
        {
            await Task.WhenAll(
                Enumerable
                    .Range(0, 10)
                    .Select(async visitor =>
                    {
                        using var request = new HttpRequestMessage(HttpMethod.Get, "/products/1");
                        request.Headers.Add("Cookie", $"name={round}-{visitor}");
                        using var response = await http.SendAsync(request);
                        Assert.Contains($">{round}-{visitor}<", await response.Content.ReadAsStringAsync());
                    })
            );
        }
    }

    [Fact]
    public async Task ManagementWithNoChoice_OrPagesUnderAPrefix_KeepTheAppFromStarting()
    {
        await using var app = (await BuilderAsync()).AddFermata().Build();
        Assert.Contains(
            "route prefix",
            Assert.Throws<SettingException>(() => app.MapGroup("/shop").MapFermata()).Message
        );
        app.MapFermataManagement();
        Assert.Contains(
            "RequireAuthorization",
            (await Assert.ThrowsAsync<SettingException>(() => app.StartAsync())).Message
        );
    }

    [Fact]
    public async Task SignInCookieOfRelease1_OpensWithItsKeyRing()
    {
        var samples = Path.Combine(Workspace.Root, "tests", "Fermata.Tests", "Formats", "version-1");
        var blobs = await world.CreateContainerAsync(_container);
        await blobs.GetBlobClient("keys.xml").UploadAsync(Path.Combine(samples, "keys.xml"));
        var builder = (await BuilderAsync()).AddFermata();
        builder.Services.AddAuthentication().AddCookie();
        await using var app = builder.Build();

        var protector = app.Services.GetDataProtector(
            "Microsoft.AspNetCore.Authentication.Cookies.CookieAuthenticationMiddleware",
            "Cookies",
            "v2"
        );
        var ticket = new TicketDataFormat(protector).Unprotect(
            await File.ReadAllTextAsync(Path.Combine(samples, "sign-in.cookie"))
        );
        Assert.Equal("Ada", ticket?.Principal.Identity?.Name);
    }

    [Fact]
    public async Task OnKestrel_ASignInHoldsOnTheOtherHost_AndShutdownLetsPagesFinish()
    {
        var (setup, id) = (new SiteSetup { Settings = { ["Fermata__Pool__Size"] = "1" } }, World.NewId());
        await using var functions = await world.StartAsync(setup);
        var cookie = await functions.SignInAsync();
        await using var site = await world.OnKestrel.StartAsync(setup);
        Assert.Equal(HttpStatusCode.OK, (await site.GetAsync("/members", cookie)).Status);

        var (processes, hole) = (await site.ProcessIdsAsync(), world.Backend[$"hole-{id}"].Hold());
        var running = site.GetAsync($"/held/{id}");
        await hole.CalledAsync();
        var stopping = site.DisposeAsync();
        await site.Log.WaitForAsync("Stopping, with 1 renders");
        hole.Release();

        (await running).AssertWhole();
        await stopping;
        Assert.Equal(0, await site.WorkerExited);
        Assert.DoesNotContain(processes, Processes.IsRunning);
    }

    public void Dispose() => _root.Dispose();

    private static async Task<HttpClient> StartAsync(WebApplication app)
    {
        await app.StartAsync();
        return new() { BaseAddress = new(app.Urls.First()), Timeout = Patience.Limit };
    }

    private async Task<WebApplicationBuilder> BuilderAsync()
    {
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions { ContentRootPath = _root.Folder });
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Configuration.AddInMemoryCollection(
            new Dictionary<string, string?>
            {
                ["ConnectionStrings:AzureWebJobsStorage"] = await world.StorageAsync(),
                ["Fermata:BundlePath"] = await world.BundleAsync(World.LabApp),
                ["Fermata:Pool:NodePath"] = Workspace.Node,
                ["Fermata:Pool:Size"] = "1",
                ["Fermata:Storage:Container"] = _container,
                ["Fermata:Storage:KeyRing"] = "true",
            }
        );
        return builder;
    }
}
