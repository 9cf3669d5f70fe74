using System.Reflection;
using System.Text.Json.Serialization.Metadata;
using Fermata.Validating;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.Extensions.Options;

namespace Fermata.Binding;

/// <summary>
/// Makes arguments of a form, with MVC's own metadata and binders: the app's if it has MVC, else the usual ones.
/// <see cref="PartBinder"/> stands in front of each, for the differences that docs/forms.md lists.
/// </summary>
internal sealed class FormBinder
{
    /// <summary>Stands for an argument that the form does not give, which leaves its default.</summary>
    public static readonly object Absent = new();

    private readonly ModelBinderFactory _binders;
    private readonly List<IValueProviderFactory> _otherSources;

    public FormBinder(IServiceProvider app)
    {
        var mvc = app.GetService<IModelMetadataProvider>() is null ? UsualMvc(app) : app;
        var options = mvc.GetRequiredService<IOptions<MvcOptions>>().Value;
        Metadata = (ModelMetadataProvider)mvc.GetRequiredService<IModelMetadataProvider>();
        var inFront = new MvcOptions { ModelBinderProviders = { new PartBinders([.. options.ModelBinderProviders]) } };
        _binders = new(Metadata, Options.Create(inFront), mvc);
        _otherSources =
        [
            .. options.ValueProviderFactories.Where(source =>
                source
                    is not (FormValueProviderFactory or JQueryFormValueProviderFactory or FormFileValueProviderFactory)
            ),
        ];
    }

    public ModelMetadataProvider Metadata { get; }

    public IModelBinder BinderFor(ModelMetadata member) =>
        _binders.CreateBinder(new() { Metadata = member, CacheToken = member });

    /// <summary>To be awaited before the parameters are bound.</summary>
    public async Task AddSourcesAsync(FormBinding binding)
    {
        binding.HttpContext.Request.Form = binding.Form.ToCollection();
        binding.Values = await CompositeValueProvider.CreateAsync(binding, _otherSources);
        binding.Values.Insert(0, binding.Form);
    }

    /// <param name="binding">The form.</param>
    /// <param name="parameter">Of the method.</param>
    /// <param name="rules">Its attributes.</param>
    /// <param name="path">Empty for a method's only object, whose fields need no prefix.</param>
    public async Task<object?> BindAsync(
        FormBinding binding,
        ParameterInfo parameter,
        ValidationRules rules,
        string path
    )
    {
        var metadata = Metadata.GetMetadataForParameter(parameter);
        if (!metadata.IsBindingAllowed)
        {
            return Absent;
        }

        var info = BindingInfo.GetBindingInfo(parameter.GetCustomAttributes(inherit: true), metadata) ?? new();
        info.BindingSource ??= BindingSource.Form;
        var binder = _binders.CreateBinder(
            new()
            {
                Metadata = metadata,
                BindingInfo = info,
                CacheToken = parameter,
            }
        );
        var context = DefaultModelBindingContext.CreateBindingContext(
            binding,
            binding.Values,
            metadata,
            info,
            parameter.Name!
        );
        var contract = binding.InfoOf(parameter.ParameterType);
        var name = info.BinderModelName ?? parameter.Name!;
        var hasPrefix =
            contract.Kind != JsonTypeInfoKind.Object
            || info.BindingSource.IsGreedy
            || IsPrefix(name, binding.Form, contract);
        context.ModelName = hasPrefix ? name : "";

        // MVC makes a top-level object even of nothing.
        context.IsTopLevelObject = path.Length == 0;
        var isNamed = hasPrefix && (path.Length > 0 || binding.Form.Find(name) is not null);
        var part = new Part(null, contract, rules, path, isNamed ? name : "") { IsExpected = path.Length == 0 };
        await binding.BindAsync(part, binder, context);
        if (!context.Result.IsModelSet && metadata.IsBindingRequired)
        {
            binding.Fail(part, metadata.ModelBindingMessageProvider.MissingBindRequiredValueAccessor(name));
        }

        return context.Result.IsModelSet ? context.Result.Model : Absent;
    }

    private static bool IsPrefix(string name, PostedForm form, JsonTypeInfo contract) =>
        form.ContainsPrefix(name)
        && !contract.Properties.Any(member => member.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>In a container of its own, so that the app gets none of MVC's services by it.</summary>
    private static ServiceProvider UsualMvc(IServiceProvider app)
    {
        var services = new ServiceCollection();
        services.AddLogging().AddSingleton(new ApplicationPartManager()).AddMvcCore().AddDataAnnotations();
        foreach (var configure in app.GetServices<IConfigureOptions<MvcOptions>>())
        {
            services.AddSingleton(configure);
        }

        return services.BuildServiceProvider();
    }
}
