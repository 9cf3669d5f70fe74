namespace Fermata.Tests.Services;

[Trait("Needs", "Nothing")]
public sealed class GeneratorTests
{
    [Theory]
    [InlineData("public object Wrong() => 1;")]
    [InlineData("public dynamic Wrong() => 1;")]
    [InlineData("public void M(Action Wrong) { }")]
    [InlineData("public System.IO.Stream Wrong() => null;")]
    [InlineData("public void M(Microsoft.AspNetCore.Http.HttpContext Wrong) { }")]
    [InlineData("public List<IAsyncEnumerable<int>> Wrong() => null;")]
    [InlineData("public Task<Task<int>> Wrong() => null;")]
    [InlineData("public (int A, int B) Wrong() => default;")]
    [InlineData("public int[,] Wrong() => null;")]
    [InlineData("public Int128 Wrong() => 0;")]
    [InlineData("public void M(ReadOnlySpan<byte> Wrong) { }")]
    [InlineData("public System.Numerics.BigInteger Wrong() => 0;")]
    [InlineData("public Dictionary<R, int> Wrong() => null; public record R;")]
    [InlineData("public R Wrong() => null; [Own] public record R(int A); class OwnAttribute : JsonConverterAttribute;")]
    [InlineData(
        "public Id Wrong() => default; [ValueObject] public partial struct Id; class ValueObjectAttribute : Attribute;"
    )]
    [InlineData("public List<R> M() => null; public record R(int Fine, Type Wrong);")]
    [InlineData("public R<Type> Wrong() => null; public record R<T>(T Value);")]
    [InlineData("public R M() => null; public class R { [JsonConverter(typeof(S))] public int Wrong { get; set; } }")]
    [InlineData(
        "public R M() => null; public class R { [JsonExtensionData] public Dictionary<string, int> Wrong { get; set; } }"
    )]
    [InlineData("public R Wrong() => null; public class R { public int Field; }")]
    [InlineData("public void M(I Wrong) { } public interface I { int A { get; } }")]
    [InlineData("public void M(R Wrong) { } public class R { public R(int a) { } public R(string b) { } }")]
    [InlineData("public void M(IReadOnlySet<int> Wrong) { }")]
    [InlineData("public void M(Stack<int> Wrong) { }")]
    [InlineData("public List<System.Linq.IGrouping<int, int>> Wrong() => null;")]
    [InlineData(
        "public void M(R r) { } public class R { public int Wrong { get; private set; } public int Twice => 2 * Wrong; }"
    )]
    [InlineData("public void M(R<int> r) { } public class R<T> { public IReadOnlyList<T> Wrong { get; } = []; }")]
    [InlineData("public void M(R r) { } public struct R(int wrong) { public int Wrong { get; } = wrong; }")]
    [InlineData(
        "public void M(R r) { } public class R(int a) { public int A { get; } = a; public int[] Wrong { get; } }"
    )]
    [InlineData("public B Wrong() => null; [JsonDerivedType(typeof(D))] public record B; public record D : B;")]
    public void TypeCannotCross_IsAnErrorAtThatMember(string members) =>
        AssertError("FERMATA001", $"[ReactService] public class S {{ {members} }}");

    [Theory]
    [InlineData("FERMATA005", "[ReactService] class S { [ReactQuery] public int Wrong() => 1; }")]
    [InlineData("FERMATA002", "[ReactService] class S { public void Wrong<T>() { } }")]
    [InlineData("FERMATA002", "[ReactService] class S { public void Wrong(out int a) => a = 1; }")]
    [InlineData("FERMATA002", "[ReactService] class S { public async void Wrong() { } }")]
    [InlineData(
        "FERMATA002",
        "[ReactService] class S { public Task WrongAsync() => null; public void Wrong(int a) { } }"
    )]
    [InlineData("FERMATA003", "[ReactService] class Wrong<T>;")]
    [InlineData("FERMATA003", "[ReactService] abstract class Wrong;")]
    [InlineData("FERMATA003", "class Outer { [ReactService] private class Wrong; }")]
    [InlineData(
        "FERMATA004",
        "[ReactService] class S { [Microsoft.AspNetCore.RateLimiting.EnableRateLimiting(\"a\")] public void Wrong() { } }"
    )]
    [InlineData(
        "FERMATA004",
        "class Own : Microsoft.AspNetCore.Mvc.Filters.ActionFilterAttribute; [Own] class B; [ReactService] class Wrong : B;"
    )]
    [InlineData(
        "FERMATA004",
        "class Own : Microsoft.AspNetCore.Mvc.Filters.ActionFilterAttribute; [ReactService] class S { [ServiceFilter<Own>] public void Wrong() { } }"
    )]
    public void MethodOrClassCannotBeCalled_IsAnErrorThere(string id, string source) => AssertError(id, source);

    [Fact]
    public void AwkwardNamesAndDefaults_AndServicesInALibrary_Compile()
    {
        var library = new Compiled(
            """
            public record Date(int Day);
            namespace Other { public record Date(string? Text); }
            public class Base { public virtual int Inherited() => 1; }
            [ReactService] internal sealed class Odd : Base, IDisposable
            {
                public override int Inherited() => 2;
                /// <summary>Ends */ a <see cref="Date"/> comment.</summary>
                public ValueTask<Date?> @Class(Other.Date function, float ratio = -0.5f, decimal? price = 1.5m, string text = "\"", long big = -1, params int[] rest) => default;
                public void Dispose() { }
                [NonAction] public void Helper() { }
            }
            """
        );
        var contract = library.TypeScript;
        Assert.Contains(@"/** Ends *\/ a `Date` comment. */", contract);
        Assert.Matches(
            @"class\(function_: OtherDate, ratio: number, price: string \| number \| null.*Promise<Date_ \| null>",
            contract
        );
        Assert.DoesNotMatch("dispose|helper", contract);

        var app = new Compiled("", library, asInEditor: true);
        Assert.Empty(app.Errors);
        Assert.Contains(
            $"ReactServicesOf_{library.Result.AssemblyName}.Register();",
            app.Result.SyntaxTrees.Last().ToString()
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TypeOfAnotherProjectCannotCross_IsAnErrorWhereThisProjectUsesIt(bool asInEditor)
    {
        var library = new Compiled("public record R(Inner Inner); public record Inner(Type Kind);");
        var app = new Compiled("[ReactService] public class S { public R? Wrong() => null; }", library, asInEditor);
        AssertError("FERMATA001", app);
        Assert.Contains("at 'Inner.Kind'", app.Errors[0].GetMessage(null));
    }

    [Theory]
    [InlineData("System.IO.Stream", "IAsyncEnumerable<byte[]>")]
    [InlineData("Task<IResult>", "Return the data itself")]
    [InlineData("ActionResult<int>", "Return the data itself")]
    [InlineData("System.Threading.Channels.ChannelReader<int>", "Return an IAsyncEnumerable<T>")]
    public void WhatIsNoData_IsRefusedWithItsOwnCure(string type, string cure)
    {
        var message = Assert
            .Single(new Compiled($"[ReactService] public class S {{ public {type} Wrong() => null!; }}").Errors)
            .GetMessage(null);
        Assert.Contains(cure, message);
        Assert.DoesNotContain("converter", message, StringComparison.OrdinalIgnoreCase);
    }

    private static void AssertError(string id, string source) => AssertError(id, new Compiled(source));

    private static void AssertError(string id, Compiled project)
    {
        var error = Assert.Single(project.Errors);
        Assert.Equal(
            (id, "Wrong"),
            (error.Id, error.Location.SourceTree!.GetText().ToString(error.Location.SourceSpan))
        );
    }
}
