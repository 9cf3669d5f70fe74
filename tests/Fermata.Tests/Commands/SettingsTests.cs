extern alias engine;

using System.Text;
using engine::Fermata.Configuration;
using Fermata.AzureFunctions;
using Fermata.Cli;
using Fermata.Cli.Running;
using Fermata.Storage;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Fermata.Tests.Commands;

[Collection(Lanes.Commands)]
[Trait("Needs", "Nothing")]
public sealed class SettingsTests
{
    [Theory]
    [InlineData("Fermata:Pool:Size", "many")]
    [InlineData("Fermata:Pool:Sise", "2")]
    [InlineData("Fermata:RenderTimeout", "10")]
    [InlineData("Fermata:RenderTimeout", "10s")]
    [InlineData("Fermata:MaxBodyBytes", "-1")]
    [InlineData("Fermata:PublicOrigin", "www.example.com")]
    [InlineData("Fermata:PublicOrigin", "https://example.com/shop")]
    [InlineData("Fermata:Storage:Container", "Shells")]
    [InlineData("Fermata:Csp:Sources", "https://cdn.example.com")]
    [InlineData("Fermata:Csp:Sources", "img-src a\nX-Other: b")]
    public void WrongSetting_IsNamed(string name, string value) =>
        Assert.Contains(name, Assert.Throws<SettingException>(() => Settings.Read(Configuration(name, value))).Message);

    [Theory]
    [InlineData(null)]
    [InlineData("AccountKey=a-secret")]
    public void StorageConnectionMissingOrBroken_IsNamed_WithoutItsValue(string? value)
    {
        var message = Assert
            .Throws<SettingException>(() =>
                StorageConnection.Open(
                    Configuration("AzureWebJobsStorage", value).GetSection("AzureWebJobsStorage"),
                    new()
                )
            )
            .Message;
        Assert.Contains("AzureWebJobsStorage", message);
        Assert.DoesNotContain("a-secret", message);
    }

    [Theory]
    [InlineData(512, 1, 1, 160)]
    [InlineData(2048, 1, 2, 597)]
    [InlineData(4096, 2, 2, 1024)]
    public void EachFlexSize_GetsAPoolThatFits(int megabytes, int cores, int size, int processMegabytes)
    {
        var instance = new InstanceSize(megabytes, cores);
        Assert.Equal((size, processMegabytes), (instance.PoolSize, instance.ProcessMegabytes(instance.PoolSize)));
    }

    [Fact]
    public void Exporter_IsRegisteredOnlyWithAConnectionString()
    {
        // Only registered: building the provider would start the exporter.
        ServiceCollection without = [],
            with = [];
        without.AddApplicationInsights(Configuration(ApplicationInsights.ConnectionSetting, ""));
        with.AddApplicationInsights(
            Configuration(
                ApplicationInsights.ConnectionSetting,
                $"InstrumentationKey={Guid.Empty};IngestionEndpoint=http://127.0.0.1:9"
            )
        );

        Assert.Empty(without);
        Assert.Contains(with, service => service.ServiceType.ToString().Contains("AzureMonitorExporterOptions"));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void LocalSettingsAsEditorsSaveThem_AreRead(string encoding)
    {
        using var scratch = new Scratch();
        File.WriteAllText(
            scratch["settings"],
            "{\r\n// mine\r\n\"values\": { \"Fermata:Pool:Size\": 3, \"SHOP\": \"Zoë\", },\r\n}",
            Encoding.GetEncoding(encoding)
        );
        var values = LocalSettings.Read(scratch["settings"]);
        Assert.Equal(("3", "Zoë"), (values["Fermata__Pool__Size"], values["SHOP"]));
    }

    [Fact]
    public void BrokenLocalSettings_NameTheFileAndLine()
    {
        using var scratch = new Scratch().With("settings", "{\n\"Values\": { oops }\n}");
        Assert.StartsWith(
            $"{scratch["settings"]} is not valid JSON at line 2",
            Assert.Throws<CommandException>(() => LocalSettings.Read(scratch["settings"])).Message
        );
    }

    [Fact]
    public void FermataSectionBesideValues_IsToldWhereItBelongs()
    {
        using var scratch = new Scratch().With(
            "settings",
            """{ "Values": {}, "fermata": { "Pool": { "Size": 1 } } }"""
        );
        Assert.Contains(
            "belong inside \"Values\"",
            Assert.Throws<CommandException>(() => LocalSettings.Read(scratch["settings"])).Message
        );
    }

    private static IConfiguration Configuration(string name, string? value) =>
        new ConfigurationBuilder().AddInMemoryCollection([new(name, value)]).Build();
}
