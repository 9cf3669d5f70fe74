using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Fermata.Binding;
using Fermata.Contracts;
using Fermata.Generators;
using Fermata.Services;
using Microsoft.AspNetCore.Http;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using Microsoft.Extensions.DependencyInjection;

namespace Fermata.Tests.Services;

/// <summary>A project that the real generator has run on, whose services can be called through the real serializer.</summary>
internal sealed class Compiled
{
    private const string Usings = """
        #nullable enable
        using System; using System.Collections.Generic; using System.ComponentModel.DataAnnotations; using System.Linq;
        using System.Threading.Tasks; using System.Text.Json; using System.Text.Json.Serialization; using Fermata;
        using Microsoft.AspNetCore.Identity; using Microsoft.AspNetCore.Mvc; using Microsoft.AspNetCore.Http;
        using Microsoft.AspNetCore.Mvc.ModelBinding;

        """;

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(file =>
                Path.GetFileName(file).Split('.')[0]
                    is "System"
                        or "Microsoft"
                        or "Newtonsoft"
                        or "NodaTime"
                        or "netstandard"
            )
            .Append(typeof(Revalidator).Assembly.Location)
            .Select(file => MetadataReference.CreateFromFile(file)),
    ];

    private readonly Compiled? _library;
    private Dictionary<string, Fermata.Services.ServiceMethod>? _methods;
    private Lazy<FormBinder>? _forms;

    /// <param name="source">Without usings.</param>
    /// <param name="library">A project that it refers to.</param>
    /// <param name="asInEditor">The library comes with its source, as in an editor or under dotnet watch.</param>
    public Compiled(string source, Compiled? library = null, bool asInEditor = false)
    {
        _library = library;
        MetadataReference[] libraries = library is null ? [] : [library.Reference(asInEditor)];
        var compilation = CSharpCompilation.Create(
            $"Project{World.NewId()}",
            [CSharpSyntaxTree.ParseText(Usings + source)],
            [.. References, .. libraries],
            new(OutputKind.DynamicallyLinkedLibrary)
        );
        CSharpGeneratorDriver
            .Create(new ServiceGenerator())
            .RunGeneratorsAndUpdateCompilation(compilation, out var result, out var reported);
        Result = result;
        Errors =
        [
            .. reported,
            .. result.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error),
        ];
    }

    public Compilation Result { get; }

    public List<Diagnostic> Errors { get; }

    public string TypeScript
    {
        get
        {
            Assert.Empty(Errors);
            return (string)Result.Assembly.GetAttributes().Last().ConstructorArguments[1].Value!;
        }
    }

    public List<JsonConverter> Converters { get; } = [];

    /// <summary>The app's, to be filled before the first call.</summary>
    public IServiceCollection Services { get; } = new ServiceCollection().AddOptions().AddLogging();

    public Assembly Assembly
    {
        get
        {
            if (field is null)
            {
                var context = new AssemblyLoadContext(null);
                if (_library is not null)
                {
                    context.LoadFromStream(_library.Emit());
                }

                field = context.LoadFromStream(Emit());
            }

            return field;
        }
    }

    private IServiceProvider Provider => field ??= Services.BuildServiceProvider();

    /// <summary>Gives the result's JSON, or the failure's message. Single quotes stand for double ones, both ways.</summary>
    public async Task<string> CallAsync(string method, string arguments = "", HttpContext? request = null)
    {
        var services = Provider;
        _methods ??= Load(services);
        _forms ??= new(() => new(services));
        request?.RequestServices = services;
        var answer = new Answer(method, 1_000_000);
        ServiceCall? call = null;
        try
        {
            var text = arguments.StartsWith("{'form'", StringComparison.Ordinal) ? arguments : $"[{arguments}]";
            call = new(_methods[method], services, Encoding.UTF8.GetBytes(text.Replace('\'', '"')), answer);
            await call.BindAsync(_forms, request);
            await _methods[method].Invoke(call);
            return Encoding.UTF8.GetString(answer.Bytes.Span[1..]).Replace('"', '\'');
        }
        catch (ReactServiceException invalid)
        {
            var fields = call?.Form?.InForm(invalid.Fields) ?? invalid.Fields!.ByPath;
            return string.Join("; ", fields.Select(field => $"{field.Key}: {string.Join(' ', field.Value)}"));
        }
        catch (CallException mistake)
        {
            return mistake.Message;
        }
    }

    /// <summary>As <c>submit</c> would call it.</summary>
    public Task<string> SubmitAsync(
        string method,
        IEnumerable<(string Name, string Text)> fields,
        HttpContext? request = null
    )
    {
        var form = fields.Select(field => (string[])[field.Name, field.Text]);
        return CallAsync(method, JsonSerializer.Serialize(new { form }).Replace('"', '\''), request);
    }

    /// <summary>A build sees a reference assembly, which has no private members.</summary>
    private MetadataReference Reference(bool asInEditor) =>
        asInEditor
            ? Result.ToMetadataReference()
            : MetadataReference.CreateFromStream(Emit(new(metadataOnly: true, includePrivateMembers: false)));

    private MemoryStream Emit(EmitOptions? options = null)
    {
        Assert.Empty(Errors);
        var image = new MemoryStream();
        Assert.True(Result.Emit(image, options: options).Success);
        image.Position = 0;
        return image;
    }

    private Dictionary<string, Fermata.Services.ServiceMethod> Load(IServiceProvider services)
    {
        var contract = new Contract(Assembly, Converters, new(services));
        var methods = new Dictionary<string, Fermata.Services.ServiceMethod>();
        ServiceCatalogue.AddMethod add = (name, service, method, _, invoke) =>
            methods[name.Split('.')[1]] = new(name, service, method, contract, invoke);
        var generated = Assembly.GetTypes().Single(type => type is { Namespace: "Fermata.Generated", IsNested: false });
        generated.GetMethod("Describe", BindingFlags.NonPublic | BindingFlags.Static)!.Invoke(null, [add]);
        return methods;
    }
}
