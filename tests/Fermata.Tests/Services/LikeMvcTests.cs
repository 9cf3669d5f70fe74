using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Fermata.Tests.Services;

/// <summary>Posts the same forms to a controller and through <c>submit</c>. The controller's answer is the right one.</summary>
[Trait("Needs", "Nothing")]
public sealed class LikeMvcTests
{
    private const int Models = 120;

    [Fact]
    public void Models_AreDrawnFromAllThatMvcHas()
    {
        using var services = new ServiceCollection()
            .AddLogging()
            .AddControllersWithViews()
            .Services.BuildServiceProvider();
        var providers = services.GetRequiredService<IOptions<MvcOptions>>().Value.ModelBinderProviders;
        Assert.Empty(providers.Select(provider => provider.GetType()).Except(MvcModels.Providers.Keys));

        Type[] kinds =
        [
            typeof(IBindingSourceMetadata),
            typeof(IModelNameProvider),
            typeof(IPropertyFilterProvider),
            typeof(BindingBehaviorAttribute),
        ];
        var attributes = typeof(BindAttribute)
            .Assembly.GetExportedTypes()
            .Where(type => type.IsAssignableTo(typeof(Attribute)) && kinds.Any(type.IsAssignableTo));
        Assert.Equal(
            [typeof(FromBodyAttribute)],
            attributes.Except(MvcModels.MemberAttributes.Keys).Except(MvcModels.ClassAttributes.Keys)
        );
    }

    [Fact]
    public async Task SeededModelsAndForms_NothingIsSetThatMvcWouldNot_AndNothingThatItBindsIsDropped()
    {
        var random = new Random(1);
        var drawn = new MvcModels(random);
        var models = Enumerable.Range(0, Models).Select(_ => drawn.Draw()).ToList();
        var project = new Compiled(SourceOf(drawn, models.ConvertAll(model => model.Type)));
        AddMvc(project.Services, project);
        await using var mvc = await StartMvcAsync(project);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new(mvc.Urls.First()),
        };
        http.DefaultRequestHeaders.Add("seat", "12A");

        var differences = new List<string>();
        var valid = 0;
        for (var round = 0; round < 5 * Models; round++)
        {
            var number = round % Models;
            var fields = models[number]
                .Fields.Where(_ => random.Next(4) > 0)
                .SelectMany(group => group)
                .Select(field => field[1..].Split('='))
                .Select(pair => (Name: pair[0], Text: pair[1]))
                .ToList();
            using var body = new FormUrlEncodedContent(
                fields.Select(field => KeyValuePair.Create(field.Name, field.Text))
            );
            using var response = await http.PostAsync($"/acme/{number}?q=asked", body);
            if (response.StatusCode == HttpStatusCode.InternalServerError)
            {
                // A row that binds with no field, from a header say, has MVC add rows until it throws.
                continue;
            }

            var expected = response.IsSuccessStatusCode
                ? Values(await response.Content.ReadAsStringAsync())
                : "refused";
            var actual = await SubmitAsync(project, number, fields);
            valid += expected == "refused" ? 0 : 1;
            if (expected != actual.Values)
            {
                differences.Add(
                    $"{models[number].Type}: {string.Join(' ', fields)}\n  MVC:    {(expected == "refused" ? await response.Content.ReadAsStringAsync() : expected)}\n  submit: {actual.Values} {actual.Errors}"
                );
            }
        }

        Assert.True(
            differences.Count == 0,
            $"{differences.Count} differ.\n{string.Join('\n', differences.Take(5))}\n{drawn.Declarations}"
        );
        Assert.InRange(valid, 2 * Models, (5 * Models) - 20);
    }

    private static string SourceOf(MvcModels drawn, List<string> models)
    {
        var methods = models.Select(
            (model, number) =>
                $"public static string Take{number}({model} form) => Convert.ToBase64String(JsonSerializer.SerializeToUtf8Bytes(form)).Replace('+', '-');"
        );
        var actions = models.Select(
            (model, number) =>
                $"[HttpPost(\"{{org}}/{number}\")] public IActionResult Take{number}([FromForm] {model} form) => ModelState.IsValid ? Content(Forms.Take{number}(form)) : BadRequest(ModelState);"
        );
        return $$"""
            {{MvcModels.Common}}
            {{drawn.Declarations}}
            [ReactService] public static class Forms { {{string.Join('\n', methods)}} }
            public sealed class TwinController : ControllerBase { {{string.Join('\n', actions)}} }
            """;
    }

    private static void AddMvc(IServiceCollection services, Compiled project)
    {
        var provider = (IModelBinderProvider)Activator.CreateInstance(project.Assembly.GetType("OwnedProvider")!)!;
        services.AddTransient(_ => string.Concat("a ", "service".AsSpan()));
        services
            .AddControllers(mvc => mvc.ModelBinderProviders.Insert(0, provider))
            .AddApplicationPart(project.Assembly);
    }

    private static async Task<WebApplication> StartMvcAsync(Compiled project)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        AddMvc(builder.Services, project);
        var app = builder.Build();
        app.MapControllers();
        await app.StartAsync();
        return app;
    }

    private static async Task<(string Values, string? Errors)> SubmitAsync(
        Compiled project,
        int number,
        List<(string, string)> fields
    )
    {
        var request = new DefaultHttpContext
        {
            Request =
            {
                Method = "POST",
                QueryString = new("?q=asked"),
                RouteValues = { ["org"] = "acme" },
            },
        };
        request.Request.Headers["seat"] = "12A";
        var result = await project.SubmitAsync($"take{number}", fields, request);
        return result.StartsWith('\'') ? (Values(result.Trim('\'')), null) : ("refused", result);
    }

    /// <summary>Each value that is set, by its path. An object with nothing in it is as good as none.</summary>
    private static string Values(string encoded)
    {
        return string.Join(' ', Leaves(JsonNode.Parse(Convert.FromBase64String(encoded.Replace('-', '+')))));

        static IEnumerable<string> Leaves(JsonNode? node) =>
            node switch
            {
                JsonObject members => members.SelectMany(member => Leaves(member.Value)),
                JsonArray items => items.SelectMany(Leaves),
                _ when node?.ToJsonString() is null or "0" or "false" => [],
                _ => [$"{node.GetPath()}={node}"],
            };
    }
}
