using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Fermata.Tests.Services;

/// <summary>Makes types at random, in two projects, and compares what crosses with their TypeScript.</summary>
[Trait("Needs", "Nothing")]
public sealed class SeededTypeTests
{
    private const int Types = 120;

    private const string Converted = """
        [ReactType("string")] [Coded] public record struct Code(int Value);
        public class CodedAttribute() : JsonConverterAttribute(typeof(CodeConverter));
        public class CodeConverter : JsonConverter<Code>
        {
            public override Code Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) => new(int.Parse(reader.GetString()![1..]));
            public override void Write(Utf8JsonWriter writer, Code code, JsonSerializerOptions options) => writer.WriteStringValue($"#{code.Value}");
        }
        """;

    private static readonly string[] Bases =
    [
        "object",
        "object",
        "IdentityUser",
        "IdentityUser<Guid>",
        "IdentityRole",
        "Microsoft.AspNetCore.Mvc.Rendering.SelectListItem",
    ];

    // @ stands for the member's name. One whose value is "hidden" must never cross.
    private static readonly string[] Members =
    [
        "public int @ { get; set; } = 1;",
        "public string? @ { get; init; } = \"a\";",
        "public virtual decimal @ { get; set; } = 1.5m;",
        "public int @ => 2;",
        "public Code @ { get; set; } = new(7);",
        "public List<Code?> @ { get; } = [new(1), null];",
        "[JsonPropertyName(\"@-renamed\")] public long @ { get; set; } = 3;",
        "[JsonInclude] public bool @ = true;",
        "[JsonInclude] public string @ { get; private set; } = \"b\";",
        "[JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] public string? @ { get; set; } = \"c\";",
        "[ReactType(\"string\")] [JsonConverter(typeof(NodaTime.Serialization.SystemTextJson.NodaTimeDefaultJsonConverterFactory))] public NodaTime.Instant @ { get; set; }",
        "[JsonIgnore] public string @ { get; set; } = \"hidden\";",
        "[Newtonsoft.Json.JsonIgnore] public string @ { get; set; } = \"hidden\";",
        "public string @ = \"hidden\";",
        "internal string @ { get; set; } = \"hidden\";",
        "public string @ { private get; set; } = \"hidden\";",
        "public static string @ => \"hidden\";",
    ];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task SeededTypes_SendExactlyTheDeclaredMembers_AndTakeThemBack(int seed)
    {
        var random = new Random(seed);
        var sources = Enumerable.Range(0, Types).Select(index => TypeSource(index, random)).ToList();
        var methods = Enumerable
            .Range(0, Types)
            .Select(index =>
                $"public T{index} Get{index}() => new(); public T{index} Echo{index}(T{index} value) => value;"
            );
        var library = new Compiled(Converted + string.Concat(sources[..(Types / 2)]));
        var app = new Compiled(
            $"{string.Concat(sources[(Types / 2)..])} [ReactService] public class S {{ {string.Concat(methods)} }}",
            library
        );
        var declared = Regex
            .Matches(app.TypeScript, @"export interface (\w+) \{\n(.*?)  \}", RegexOptions.Singleline)
            .ToDictionary(found => found.Groups[1].Value, found => found.Groups[2].Value);

        for (var index = 0; index < Types; index++)
        {
            var sent = await app.CallAsync($"get{index}");
            Assert.True(sent.StartsWith('{'), sent);
            Assert.DoesNotMatch("hidden|passwordHash|securityStamp", sent);
            AssertMembers(JsonNode.Parse(sent.Replace('\'', '"').Replace(@"\ud800", ""))!, $"T{index}", declared);
            Assert.Equal(sent, await app.CallAsync($"echo{index}", sent));
        }
    }

    private static void AssertMembers(JsonNode sent, string type, Dictionary<string, string> declared)
    {
        var members = Regex
            .Matches(declared[type], @"^    ""?([\w-]+)""?\??: (\w*)", RegexOptions.Multiline)
            .ToDictionary(member => member.Groups[1].Value, member => member.Groups[2].Value);
        Assert.Equal(members.Keys.Order(), sent.AsObject().Select(member => member.Key).Order());
        foreach (var (name, value) in sent.AsObject().Where(member => member.Value is JsonObject))
        {
            AssertMembers(value!, members[name], declared);
        }
    }

    private static string TypeSource(int index, Random random)
    {
        var parent = index > 0 && random.Next(3) == 0 ? $"T{random.Next(index)}" : random.GetItems(Bases, 1)[0];
        var source = new StringBuilder($"public class T{index} : {parent} {{ public int Own{index} {{ get; set; }}");
        foreach (var (number, member) in random.GetItems(Members, random.Next(6)).Index())
        {
            source.Append(member.Replace("@", $"{random.GetItems(["M", "URL", "id"], 1)[0]}{index}x{number}"));
        }

        if (index > 0 && random.Next(4) == 0)
        {
            source.Append(null, $"public T{random.Next(index)} Inner{index} {{ get; set; }} = new();");
        }

        return source.Append('}').ToString();
    }
}
