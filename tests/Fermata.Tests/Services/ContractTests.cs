using System.Text.Json.Serialization.Metadata;
using Microsoft.Extensions.DependencyInjection;
using NodaTime.Serialization.SystemTextJson;

namespace Fermata.Tests.Services;

/// <summary>What crosses is what the TypeScript says, or the call fails and names the cause.</summary>
[Trait("Needs", "Nothing")]
public sealed class ContractTests
{
    [Fact]
    public async Task ResultDerivedFromIdentityUser_ListsWhatIsSent_AndNeverItsSecrets()
    {
        var app = Service(
            "public User M(User user) => new() { UserName = user.PasswordHash ?? \"ada\", PasswordHash = \"hash\", SecurityStamp = \"stamp\" };",
            "public class User : IdentityUser { public override string? PasswordHash { get; set; } }"
        );
        var sent = await app.CallAsync(
            "m",
            "{'id':'1','passwordHash':'x','emailConfirmed':true,'phoneNumberConfirmed':true,'twoFactorEnabled':true,'lockoutEnabled':true,'accessFailedCount':0}"
        );
        Assert.Contains("'userName':'ada'", sent);
        Assert.Contains("userName: string | null;", app.TypeScript);
        Assert.DoesNotMatch("(?i)passwordHash|securityStamp", sent + app.TypeScript);
    }

    [Theory]
    [InlineData("removes")]
    [InlineData("hides")]
    [InlineData("masks")]
    [InlineData("mvc")]
    [InlineData("newtonsoft")]
    public async Task AppsJsonOptionsHoldAMemberBack_TheCallFailsAndNamesIt(string how)
    {
        var app = Service(
            "public R M() => new(1, \"s\"); public Plain N() => new(1);",
            "public record R(int A, [property: System.Runtime.Serialization.IgnoreDataMember] string Secret); public record Plain(int A);"
        );
        var resolver = new DefaultJsonTypeInfoResolver { Modifiers = { type => HoldBack(type, how) } };
        _ = how switch
        {
            "mvc" => app
                .Services.AddMvcCore()
                .AddJsonOptions(json => json.JsonSerializerOptions.TypeInfoResolver = resolver)
                .Services,
            "newtonsoft" => app.Services.AddMvcCore().AddNewtonsoftJson().Services,
            _ => app.Services.ConfigureHttpJsonOptions(json => json.SerializerOptions.TypeInfoResolver = resolver),
        };
        Assert.StartsWith("The app's JSON options hold back R.Secret", await app.CallAsync("m"));
        Assert.Equal("{'a':1}", await app.CallAsync("n"));
    }

    [Theory]
    [InlineData(
        "public class B { public virtual int Secret => 1; } public class D : B { [JsonIgnore] public override int Secret => 1; }"
    )]
    [InlineData(
        "public interface B { int Secret { get; } } public class D : B { [Newtonsoft.Json.JsonIgnore] public int Secret => 1; }"
    )]
    public async Task RuntimeTypeIgnoresMoreThanTheDeclaredOne_TheCallFailsAndNamesIt(string types) =>
        Assert.StartsWith("D ignores Secret", await Service("public B[] M() => [new D()];", types).CallAsync("m"));

    [Fact]
    public async Task Instant_IsACompilerError_UntilItHasAConverterAndAReactType()
    {
        const string Source =
            "public record R(NodaTime.Instant At, NodaTime.Instant? Until); [ReactService] public class S { public R M(R r) => r; }";
        const string Value = "{'at':'2026-01-02T03:04:05Z','until':'2027-01-02T03:04:05Z'}";
        Assert.All(new Compiled(Source).Errors, error =>
            Assert.Contains("[assembly: ReactType", error.GetMessage(null))
        );
        Assert.NotEmpty(new Compiled(Source).Errors);

        var declared = $"[assembly: ReactType(typeof(NodaTime.Instant), \"string\")] {Source}";
        Assert.Contains("no JSON converter", await new Compiled(declared).CallAsync("m", Value));

        var forCalls = new Compiled(declared) { Converters = { NodaConverters.InstantConverter } };
        Assert.Equal(Value, await forCalls.CallAsync("m", Value));
        Assert.Contains("export type Instant = string;", forCalls.TypeScript);

        var ofApp = new Compiled(declared);
        ofApp.Services.ConfigureHttpJsonOptions(json =>
            json.SerializerOptions.Converters.Add(NodaConverters.InstantConverter)
        );
        Assert.Equal(Value, await ofApp.CallAsync("m", Value));
    }

    [Theory]
    [InlineData("public class R { public int Quantity { get; private set; } }")]
    [InlineData("public class R { public int Quantity { get; } }")]
    [InlineData("public class R { private int _count = 0; public int Quantity => _count; }")]
    [InlineData("public class Base<T> { public T? Quantity { get; protected set; } } public class R : Base<int>;")]
    public async Task ArgumentOfAnotherProjectCannotTakeAValue_IsRefused_UnlessItIsTheOneThatItHas(string type)
    {
        var app = new Compiled("[ReactService] public class S { public R M(R r) => r; }", new(type));
        Assert.Contains("'quantity' would be lost", await app.CallAsync("m", "{'quantity':2}"));
        Assert.Equal("{'quantity':0}", await app.CallAsync("m", "{'quantity':0}"));
    }

    [Theory]
    [InlineData("{}", "It lacks 'name', 'quantity'")]
    [InlineData("{'name':'a'}", "It lacks 'quantity'")]
    [InlineData("{'Quantity':2}", "'Quantity' must be spelt 'quantity'")]
    [InlineData("{'name':'a','quantity':1,'Note':'b'}", "'Note' must be spelt 'note'")]
    [InlineData("{'name':null,'quantity':1}", "It is wrong at r.name")]
    [InlineData("{'name':'a','quantity':1,'rows':[[null]]}", "'rows' holds null")]
    [InlineData("{'name':'a','quantity':1,'role':'Reader, Writer'}", "It is wrong at r.role")]
    [InlineData("{'name':'a','quantity':1,'role':'3'}", "It is wrong at r.role")]
    [InlineData("{'name':'a','quantity':1,'role':3}", "It is wrong at r.role")]
    [InlineData(
        "{'name':'a','quantity':2,'twice':0,'wider':1}",
        "{'name':'a','quantity':2,'note':null,'rows':[],'role':'Reader','twice':4}"
    )]
    public async Task ArgumentWouldBeDefaultedOrWidened_IsRefusedByItsMembersName(string argument, string answer) =>
        Assert.Contains(answer, await Orders.Value.CallAsync("m", argument));

    [Fact]
    public void ArgumentsType_SaysWhatMayBeLeftOut() =>
        Assert.Matches(
            @"interface RArgument \{\s+name: string;\s+quantity: number;\s+note\?: string \| null;\s+rows\?: string\[\]\[\];\s+role\?: Role;\s+twice\?: number;",
            Orders.Value.TypeScript
        );

    [Theory]
    [InlineData("count", "-5", "count: The field count must be between 1 and 10.")]
    [InlineData(
        "order",
        "{'name':'','lines':[{'quantity':1},{'quantity':0}]}",
        "lines[1].quantity: The field How many must be between 1 and 10."
    )]
    [InlineData("order", "{'name':'long','lines':[]}", "name: Too long.")]
    [InlineData("order", "{'name':'','lines':[]}", "lines: Add a line.")]
    [InlineData("order", "{'name':'','lines':[{'quantity':1}]}", "1")]
    [InlineData("lines", "[{'quantity':11}]", "lines[0].quantity: The field How many must be between 1 and 10.")]
    public async Task ArgumentsAreValidated_WithNoImpliedRequired(string method, string argument, string answer) =>
        Assert.Equal(answer, await Validated.Value.CallAsync(method, argument));

    [Fact]
    public async Task TypeInsideAGenericOne_TakesItsArguments()
    {
        var app = Service(
            "public Box<long>.Inner M() => new(1);",
            "public class Box<T> { public record Inner(T Value); }"
        );
        Assert.Contains("Promise<Inner<bigint>>", app.TypeScript);
        Assert.Contains("interface Inner<T>", app.TypeScript);
        Assert.Equal(@"{'value':'\ud800n1'}", await app.CallAsync("m"));
    }

    [Fact]
    public async Task ServiceAndTypesInANamespaceOfMicrosofts_Work()
    {
        var app = new Compiled(
            "namespace Microsoft.eShop { public record R(int A); [ReactService] public class S { public R M() => new(1); } }"
        );
        Assert.Equal("{'a':1}", await app.CallAsync("m"));
    }

    private static Lazy<Compiled> Orders { get; } =
        new(() =>
            Service(
                "public R M(R r) => r;",
                """
                public enum Role { Reader = 1, Writer = 2, Owner = 3 }
                public class R
                {
                    public string Name { get; set; } = null!;
                    public int Quantity { get; set; }
                    public string? Note { get; set; }
                    public List<string[]> Rows { get; set; } = [];
                    [JsonConverter(typeof(JsonStringEnumConverter))] public Role Role { get; set; } = Role.Reader;
                    public int Twice => 2 * Quantity;
                }
                """
            )
        );

    private static Lazy<Compiled> Validated { get; } =
        new(() =>
            Service(
                "public int Count([Range(1, 10)] int count) => count; public int Order(Order order) => 1; public int Lines(Line[] lines) => 1;",
                """
                public record Line([Range(1, 10)] [property: Display(Name = "How many")] int Quantity);
                public record Order([property: StringLength(3, ErrorMessage = "Too long.")] string Name, List<Line> Lines) : IValidatableObject
                {
                    public IEnumerable<ValidationResult> Validate(ValidationContext context) =>
                        Lines.Count == 0 ? [new("Add a line.", [nameof(Lines)])] : [];
                }
                """
            )
        );

    internal static Compiled Service(string methods, string types = "") =>
        new($"{types} [ReactService] public class S {{ {methods} }}");

    private static void HoldBack(JsonTypeInfo type, string how)
    {
        if (type.Properties.FirstOrDefault(property => property.Name == "secret") is not { } secret)
        {
            return;
        }

        switch (how)
        {
            case "hides":
                secret.ShouldSerialize = (_, _) => false;
                break;
            case "masks":
                secret.Get = _ => "***";
                break;
            default:
                type.Properties.Remove(secret);
                break;
        }
    }
}
