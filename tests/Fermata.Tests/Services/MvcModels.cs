using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.AspNetCore.Mvc.ModelBinding.Binders;

namespace Fermata.Tests.Services;

/// <summary>Draws models at random. It has a sample for each of MVC's binder providers and binding attributes, and a test holds it to that.</summary>
internal sealed class MvcModels(Random random)
{
    public const string Common = """
        public enum Size { Small = 1, Large = 2 }
        public sealed record Span(int From, int To)
        {
            public static bool TryParse(string text, out Span? span) =>
                (span = text.Split('-') is [var from, var to] ? new(int.Parse(from), int.Parse(to)) : null) is not null;
        }
        public sealed class Supplier : IModelBinder
        {
            public Task BindModelAsync(ModelBindingContext context) { context.Result = ModelBindingResult.Success("supplied"); return Task.CompletedTask; }
        }
        public sealed class Owned { public string? Name { get; set; } }
        public sealed class OwnedProvider : IModelBinderProvider, IModelBinder
        {
            public IModelBinder? GetBinder(ModelBinderProviderContext context) => context.Metadata.ModelType == typeof(Owned) ? this : null;
            public Task BindModelAsync(ModelBindingContext context) { context.Result = ModelBindingResult.Success(new Owned { Name = "owner" }); return Task.CompletedTask; }
        }
        public sealed class Buddy { [BindNever] public object? M0 { get; set; } }
        """;

    private readonly List<string> _declarations = [];

    /// <summary>A type that the provider binds, and the fields for it. Those that go by an attribute are drawn with that.</summary>
    public static Dictionary<Type, (string Type, string[] Fields)[]> Providers { get; } =
        new()
        {
            [typeof(SimpleTypeModelBinderProvider)] =
            [
                ("string?", ["=text"]),
                ("int", ["=7"]),
                ("bool", ["=true"]),
                ("Uri?", ["=https://a.example/"]),
            ],
            [typeof(FloatingPointTypeModelBinderProvider)] = [("double", ["=1.5"]), ("decimal?", ["=2.50"])],
            [typeof(EnumTypeModelBinderProvider)] = [("Size?", ["=Large"])],
            [typeof(DateTimeModelBinderProvider)] = [("DateTime?", ["=2026-02-01T10:00:00Z"])],
            [typeof(TryParseModelBinderProvider)] = [("Span?", ["=1-2"]), ("List<Span>?", ["=1-2", "=3-4"])],
            [typeof(ByteArrayModelBinderProvider)] = [("byte[]?", ["=AQID"])],
            [typeof(KeyValuePairModelBinderProvider)] = [("Dictionary<string, int>?", ["[0].Key=a", "[0].Value=1"])],
            [typeof(DictionaryModelBinderProvider)] =
            [
                ("Dictionary<int, string>?", ["[3]=a"]),
                ("IDictionary<string, Size>?", ["[x]=Small", ".y=2"]),
            ],
            [typeof(ArrayModelBinderProvider)] = [("int[]?", ["=1", "=2"]), ("string[]?", [".index=k", "[k]=a"])],
            [typeof(CollectionModelBinderProvider)] =
            [
                ("List<int>?", ["[0]=1", "[1]=2"]),
                ("HashSet<string>?", ["[]=a"]),
                ("IReadOnlyList<Size>?", ["=1"]),
            ],
            [typeof(ComplexObjectModelBinderProvider)] = [("Owned?", [".name=visitor"])],
            [typeof(BinderTypeModelBinderProvider)] = [],
            [typeof(HeaderModelBinderProvider)] = [],
            [typeof(ServicesModelBinderProvider)] = [],
            // MVC refuses every form for it. BindingTests shows that a form cannot set such a member.
            [typeof(BodyModelBinderProvider)] = [],

            // Files are compared in FormTests. The compiler refuses the other two types as members.
            [typeof(FormFileModelBinderProvider)] = [],
            [typeof(FormCollectionModelBinderProvider)] = [],
            [typeof(CancellationTokenModelBinderProvider)] = [],
        };

    /// <summary>For a member that is text.</summary>
    public static Dictionary<Type, string> MemberAttributes { get; } =
        new()
        {
            [typeof(BindNeverAttribute)] = "BindNever",
            [typeof(BindRequiredAttribute)] = "BindRequired",
            [typeof(BindingBehaviorAttribute)] = "BindingBehavior(BindingBehavior.Never)",
            [typeof(BindPropertyAttribute)] = "BindProperty(Name = \"other\")",
            [typeof(ModelBinderAttribute)] = "ModelBinder(Name = \"other\")",
            [typeof(ModelBinderAttribute<>)] = "ModelBinder<Supplier>",
            [typeof(FromFormAttribute)] = "FromForm(Name = \"other\")",
            [typeof(FromHeaderAttribute)] = "FromHeader(Name = \"seat\")",
            [typeof(FromQueryAttribute)] = "FromQuery(Name = \"q\")",
            [typeof(FromRouteAttribute)] = "FromRoute(Name = \"org\")",
            [typeof(FromServicesAttribute)] = "FromServices",
            [typeof(System.ComponentModel.DataAnnotations.EditableAttribute)] = "Editable(false)",
        };

    public static Dictionary<Type, string> ClassAttributes { get; } =
        new()
        {
            [typeof(BindAttribute)] = "Bind(\"M0,M2\")",
            [typeof(BindNeverAttribute)] = "BindNever",
            [typeof(BindRequiredAttribute)] = "BindRequired",
            [typeof(ModelMetadataTypeAttribute)] = "ModelMetadataType(typeof(Buddy))",
        };

    public string Declarations => string.Join('\n', _declarations);

    /// <summary>Gives its name, and the groups of fields that a visitor might send for it.</summary>
    public (string Type, List<string[]> Fields) Draw(int depth = 0)
    {
        var isRecord = random.Next(3) == 0;
        var members = new List<string>();
        var fields = new List<string[]>();
        for (var index = 0; index < 4; index++)
        {
            var (attribute, type, own) = DrawMember(depth, isRecord);
            var name = $"M{index}";
            members.Add(isRecord ? $"{attribute} {type} {name}" : $"{attribute} public {type} {name} {{ get; set; }}");
            fields.AddRange(own.Select(group => Array.ConvertAll(group, field => $".{name}{field}")));
        }

        fields.Add([".other=renamed"]);
        var model = $"Model{_declarations.Count}";
        var ofClass = !isRecord && random.Next(4) == 0 ? $"[{Pick([.. ClassAttributes.Values])}]" : "";
        _declarations.Add(
            isRecord
                ? $"public sealed record {model}({string.Join(", ", members)});"
                : $"{ofClass} public sealed class {model} {{ {string.Join(' ', members)} }}"
        );
        return (model, fields);
    }

    private (string Attribute, string Type, List<string[]> Fields) DrawMember(int depth, bool isParameter)
    {
        switch (random.Next(depth < 2 ? 7 : 5))
        {
            case < 2:
                // On a record's parameter MVC does not allow the first, and ignores the second, which submit heeds.
                var attribute = Pick([
                    .. MemberAttributes.Values.Where(one =>
                        !isParameter
                        || !(
                            one.StartsWith("BindProperty", StringComparison.Ordinal)
                            || one.StartsWith("Editable", StringComparison.Ordinal)
                        )
                    ),
                ]);
                return (
                    $"[{attribute}]",
                    "string?",
                    [
                        ["=visitor"],
                    ]
                );
            case < 5:
                var (type, fields) = Pick([.. Providers.Values.SelectMany(samples => samples)]);
                return (random.Next(8) == 0 ? "[BindNever]" : "", type, [fields]);
            case 5:
                var inner = Draw(depth + 1);
                return ("", $"{inner.Type}?", inner.Fields);
            default:
                var row = Draw(depth + 1);
                return (
                    "",
                    $"List<{row.Type}>?",
                    row.Fields.ConvertAll(group => Array.ConvertAll(group, field => $"[0]{field}"))
                );
        }
    }

    private T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];
}
