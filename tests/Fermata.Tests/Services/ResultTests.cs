using static Fermata.Tests.Services.ContractTests;

namespace Fermata.Tests.Services;

/// <summary>For solutions that return their failures, and give their ids types that validate themselves.</summary>
[Trait("Needs", "Nothing")]
public sealed class ResultTests
{
    // Shaped like Ardalis.Result, whose plain result is a generic one of itself.
    private const string Results = """
        public class Result<T> { public T Value { get; init; } = default!; public string? Error { get; init; } public bool IsSuccess => Error is null; }
        public class Result : Result<Result>;
        public class Paged<T> : Result<List<T>>;
        """;

    private const string Unwrappers = """
        public static class Unwrapping
        {
            [ReactResult] public static T Unwrap<T>(Result<T> result) => result.IsSuccess ? result.Value : throw ReactServiceException.Invalid("id", result.Error!);
            [ReactResult] internal static void Check(Result result) => Unwrap(result);
        }
        """;

    private const string Id = """
        public class ValueObjectValidationException(string message) : Exception(message);
        [JsonConverter(typeof(IdConverter))] public readonly record struct Id(int Value);
        public record Order(Id Customer);
        public class IdConverter : JsonConverter<Id>
        {
            public override Id Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
                reader.GetInt32() > 0 ? new(reader.GetInt32()) : throw new JsonException(null, new ValueObjectValidationException("An id is positive."));
            public override void Write(Utf8JsonWriter writer, Id id, JsonSerializerOptions options) => writer.WriteNumberValue(id.Value);
        }
        """;

    private static readonly Lazy<Compiled> App = new(() =>
        Service(
            """
            public Result<string?> Name(int id) => id > 0 ? new() { Value = "Ada" } : new() { Error = "No such id." };
            public async Task<Result> Delete(int id) => new() { Error = id > 0 ? null : "No such id." };
            public ValueTask<Paged<int>> Page() => new(new Paged<int> { Value = [1] });
            """,
            Results + Unwrappers
        )
    );

    [Theory]
    [InlineData("name", "1", "'Ada'", "name(id: number): Promise<string | null>")]
    [InlineData("name", "{'form':[['id','0']]}", "id: No such id.", "name(")]
    [InlineData("delete", "1", "", "delete(id: number): Promise<void>")]
    [InlineData("delete", "0", "id: No such id.", "delete(")]
    [InlineData("page", "", "[1]", "page(): Promise<number[]>")]
    public async Task Unwrapper_GivesTheValueOrTheFailure_AndTheTypeScriptSaysSo(
        string method,
        string argument,
        string answer,
        string typeScript
    )
    {
        Assert.Equal(answer, await App.Value.CallAsync(method, argument));
        Assert.Contains(typeScript, App.Value.TypeScript);
    }

    [Fact]
    public void NoUnwrapper_IsAWarningWithTheCure_AndTheMethodIsStillThere()
    {
        var app = Service("public Result<int> Find() => new();", Results);
        var warning = Assert.Single(app.Errors);
        Assert.Equal(("FERMATA006", Microsoft.CodeAnalysis.DiagnosticSeverity.Warning), (warning.Id, warning.Severity));
        Assert.Contains("[ReactResult]", warning.ToString());
        Assert.Contains(app.Result.SyntaxTrees, tree => tree.ToString().Contains("S.find"));
    }

    [Theory]
    [InlineData("public T U<T>(Result<T> result) => result.Value;", "static")]
    [InlineData("public static T U<T>(Result<T> result, int other) => result.Value;", "nothing else")]
    [InlineData("public static Task<T> U<T>(Result<T> result) => Task.FromResult(result.Value);", "asynchronous")]
    public void UnwrapperOfAnotherShape_IsAnError(string method, string reason) =>
        Assert.Matches(
            $"FERMATA007.*{reason}",
            Assert.Single(Service("", $"{Results} public class W {{ [ReactResult] {method} }}").Errors).ToString()
        );

    [Fact]
    public async Task ReactTypeSaysAString_ButTheConverterWritesANumber_TheCallFailsAndSaysSo() =>
        Assert.Contains(
            "writes a JSON number",
            await Service("public Id Make() => new(1);", $"""[assembly: ReactType(typeof(Id), "string")] {Id}""")
                .CallAsync("make")
        );

    [Fact]
    public async Task IdRefusesItself_ThatIsInvalid_WithItsMessage()
    {
        var app = Service(
            "public Id Find(Id id) => id; public Id Place(Order order) => order.Customer;",
            $"""[assembly: ReactType(typeof(Id), "number")] {Id}"""
        );
        Assert.Equal("7", await app.CallAsync("find", "7"));
        Assert.Equal("id: An id is positive.", await app.CallAsync("find", "0"));
        Assert.Equal("customer: An id is positive.", await app.CallAsync("place", "{'customer':0}"));
        Assert.Equal("customer: An id is positive.", await app.SubmitAsync("place", [("customer", "0")]));
    }
}
