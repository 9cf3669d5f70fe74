using System.Globalization;

namespace Fermata.Tests.Services;

/// <summary>Where <c>submit</c> means to differ from MVC, and what a form may cost.</summary>
[Trait("Needs", "Nothing")]
public sealed class BindingTests
{
    private const string Source = """
        public sealed class Consent { public bool Mail { get; set; } = true; public bool Phone { get; set; } = true; }
        public sealed record Options(bool Wrap, bool Card, int Size);
        [Flags] public enum Days { None = 0, Monday = 1, Friday = 2 }
        public sealed class Boxes
        {
            public static readonly Consent Shared = new();
            public Consent Consent { get; set; } = Shared;
            public Options Options { get; set; } = new(true, true, 5);
            public List<string> Tags { get; set; } = ["usual"];
            public List<int> Fixed { get; } = [1];
            public Days Days { get; set; } = Days.Monday;
            public Consent? Other { get; set; }
        }
        public sealed class UserBinder : IModelBinder
        {
            public Task BindModelAsync(ModelBindingContext context) { context.Result = ModelBindingResult.Success("ours"); return Task.CompletedTask; }
        }
        [BindNever] public sealed record Stamp(string? By);
        public sealed record Guarded(
            string? Name, [property: BindNever] string? Never, [property: Editable(false)] string? Level,
            [property: ModelBinder<UserBinder>] string? User, Stamp? Stamp, [property: FromForm(Name = "e-mail")] string? Email);
        public sealed class Hidden { [JsonIgnore, ModelBinder<UserBinder>] public string? User { get; set; } [JsonIgnore] public string? Role { get; set; } [FromBody] public string? Body { get; set; } }
        public readonly record struct Point(int X, [property: BindNever] int Y);
        public sealed class Made(string name, bool on) { public string Name => name; public bool On => on; [Editable(false)] public int Rank { get; set; } }
        public sealed class Odd
        {
            public Point Point { get; set; } public Made? Made { get; set; }
            [JsonPropertyName("e_mail")] public string? Email { get; set; }
            public ISet<int>? Set { get; set; } public IReadOnlyDictionary<string, int>? Map { get; set; }
        }
        public sealed record Range(int From, int To)
        {
            public static bool TryParse(string text, out Range? range) =>
                (range = text.Split('-') is [var from, var to] ? new(int.Parse(from), int.Parse(to)) : null) is not null;
        }
        [JsonDerivedType(typeof(Dog), "dog")] public class Pet { public string? Name { get; set; } }
        public sealed class Dog : Pet { public string? Breed { get; set; } }
        public sealed class Contact { [FromForm(Name = "e-mail"), EmailAddress] public string? Email { get; set; } [StringLength(3)] public string? Text { get; set; } }
        public sealed class Tree { public Tree? A { get; set; } public bool On { get; set; } public Dictionary<string, Tree>? F { get; set; } }
        public sealed record Line(List<string> Tags);
        [ReactService] public static class Forms
        {
            public static Boxes Boxes(Boxes form) => form;
            public static bool Shared() => global::Boxes.Shared.Mail;
            public static Guarded Guarded(Guarded form) => form;
            public static string Hidden(Hidden form) => $"{form.User}|{form.Role}{form.Body}";
            public static Odd Odd(Odd form) => form;
            public static List<bool> Open(List<bool> open) => open;
            public static List<Consent> Rows(List<Consent> rows) => rows;
            public static Dictionary<string, int> Counts(Dictionary<string, int> counts) => counts;
            public static Range? Range(Range? range, int other = 3) => range;
            public static string? Pet(Pet pet) => pet.Name;
            public static Contact Contact(Contact form) => form;
            public static double? Length(TimeSpan? length) => length?.TotalHours;
            public static int? Moment(DateTime? moment) => moment?.Month;
            public static bool Tree(Tree tree) => tree.On;
            public static int Lines(List<Line> lines) => lines.Sum(line => line.Tags.Count);
        }
        """;

    private static readonly Compiled Forms = new(Source);

    [Theory]
    [InlineData(
        "boxes",
        "",
        "{'consent':{'mail':false,'phone':false},'options':{'wrap':false,'card':false,'size':5},'tags':[],'fixed':[],'days':[],'other':null}"
    )]
    [InlineData(
        "boxes",
        "consent[phone]=on&options.card=on&options.size=2&tags=a&tags=&fixed=7&days=Friday&other.mail=on",
        "{'consent':{'mail':false,'phone':true},'options':{'wrap':false,'card':true,'size':2},'tags':['a'],'fixed':[7],'days':['Friday'],'other':{'mail':true,'phone':false}}"
    )]
    [InlineData(
        "guarded",
        "name=a&never=x&level=x&user=x&stamp.by=x&email=x&e-mail=b",
        "{'name':'a','never':null,'level':null,'user':'ours','stamp':{'by':null},'email':'b'}"
    )]
    [InlineData("hidden", "user=x&role=x&body=x", "'ours|'")]
    [InlineData(
        "odd",
        "point.x=1&point.y=2&made.name=a&made.rank=9&e_mail=b&set=1&set=1&map[a.b]=2&map[index]=3",
        "{'point':{'x':1,'y':0},'made':{'name':'a','on':false,'rank':0},'e_mail':'b','set':[1],'map':{'a.b':2,'index':3}}"
    )]
    [InlineData("open", "open[0]=on&open[2]=on", "[true,false,true]")]
    [InlineData("open", "open[5000]=on", "open: The value '[5000]' is not valid for open.")]
    [InlineData("open", "open.index=a&open.index=b&open[b]=on", "[false,true]")]
    [InlineData("open", "", "[]")]
    [InlineData("rows", "rows[1].mail=on", "[{'mail':false,'phone':false},{'mail':true,'phone':false}]")]
    [InlineData("counts", "counts[0].Key=a&counts[0].Value=1&counts[2].key=b&counts[2].value=2", "{'a':1,'b':2}")]
    [InlineData("counts", "counts[0].Value=1", "counts[0]: The value '' is not valid for counts.")]
    [InlineData("range", "range=1-2", "{'from':1,'to':2}")]
    [InlineData("range", "range.from=1&range.to=2", "{'from':1,'to':2}")]
    [InlineData("range", "range=wide", "range: The value 'wide' is not valid for range.")]
    [InlineData("pet", "name=Rex", "'Rex'")]
    [InlineData(
        "pet",
        "name=Rex&breed=pug",
        ": The field 'breed' belongs to a type that derives from Pet, which a form cannot choose."
    )]
    [InlineData("contact", "e-mail=nobody", "e-mail: The Email field is not a valid e-mail address.")]
    [InlineData("contact", "text=a\r\nb", @"{'email':null,'text':'a\nb'}")]
    [InlineData("length", "length=36:00:00", "36")]
    [InlineData("length", "length=-25:30", "-25.5")]
    [InlineData("length", "length=1.12:00:00", "36")]
    [InlineData("length", "length=90", "length: The value '90' is not valid for length.")]
    [InlineData("moment", "moment=14:30 13 February 2026", "2")]
    [InlineData("moment", "moment=14:30 01/02/2026", "moment: The value '14:30 01/02/2026' is not valid for moment.")]
    [InlineData("moment", "moment=Friday 01/02/2026", "moment: The value 'Friday 01/02/2026' is not valid for moment.")]
    [InlineData("moment", "moment=14:30 02/2026", "moment: The value '14:30 02/2026' is not valid for moment.")]
    public async Task Form_IsBoundOrRefused_AndNothingIsGuessed(string method, string form, string result)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var fields = form.Split('&', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='));
        Assert.Equal(result, await Forms.SubmitAsync(method, fields.Select(pair => (pair[0], pair[1]))));
        Assert.Equal("true", await Forms.CallAsync("shared"));
    }

    [Theory]
    [InlineData("", 64, "false")]
    [InlineData("f.", 64, ": The form's fields are nested more than 30 levels deep.")]
    [InlineData("f.", 25, ": The names of the form's fields describe more than 119900 values.")]
    public async Task ManyDeepNames_CostInProportion_OrAreRefused(string start, int steps, string result)
    {
        var fields = Enumerable
            .Range(0, 9_990)
            .Select(index => ($"{start}f{index}{string.Concat(Enumerable.Repeat(".a", steps))}.on", "on"));
        await AssertCheapAsync("tree", [.. fields], result, megabytes: start == "" ? 50 : 400);
    }

    [Fact]
    public async Task OneRowNamedInManySpellings_IsBoundOnce()
    {
        var spellings = Enumerable
            .Range(0, 2000)
            .Select(bits =>
                (
                    "lines.index",
                    string.Concat(
                        "abcdefghijk".Select(
                            (letter, place) => (bits >> place) % 2 == 0 ? letter : char.ToUpperInvariant(letter)
                        )
                    )
                )
            );
        var values = Enumerable.Range(0, 2000).Select(index => ("lines[abcdefghijk].tags", $"{index}"));
        await AssertCheapAsync("lines", [.. spellings, .. values], "2000", megabytes: 20);
    }

    /// <summary>Binding waits for nothing, so all that it allocates is this thread's, garbage included.</summary>
    private static async Task AssertCheapAsync(
        string method,
        List<(string, string)> fields,
        string result,
        int megabytes
    )
    {
        await Forms.SubmitAsync(method, []);
        var before = GC.GetAllocatedBytesForCurrentThread();
        var binding = Forms.SubmitAsync(method, fields);
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.True(binding.IsCompleted);
        Assert.Equal(result, await binding);
        Assert.InRange(allocated >> 20, 0, megabytes);
    }
}
