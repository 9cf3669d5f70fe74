using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.AspNetCore.Mvc.ModelBinding.Binders;

namespace Fermata.Binding;

/// <summary>What kind of binder MVC has chosen for a part.</summary>
internal enum BinderKind
{
    /// <summary>One of the app's, or one that reads something else than the form. It is left alone.</summary>
    Other,
    Text,
    Parsed,
    File,
    List,
    Dictionary,
    Pair,
    Object,
}

/// <summary>Asks MVC's providers for each binder, in their order, and puts a <see cref="PartBinder"/> in front of it.</summary>
internal sealed class PartBinders(IModelBinderProvider[] providers) : IModelBinderProvider
{
    public IModelBinder GetBinder(ModelBinderProviderContext context)
    {
        var concrete = ConcreteTypeFor(context.Metadata.ModelType);
        var asked = concrete is null
            ? context
            : new ForType(context, context.MetadataProvider.GetMetadataForType(concrete));
        foreach (var provider in providers)
        {
            if (provider.GetBinder(asked) is { } binder)
            {
                return new PartBinder(binder, KindOf(provider), concrete is null ? null : asked.Metadata);
            }
        }

        return new PartBinder(null, BinderKind.Object, null);
    }

    private static BinderKind KindOf(IModelBinderProvider provider) =>
        provider switch
        {
            SimpleTypeModelBinderProvider or EnumTypeModelBinderProvider or DateTimeModelBinderProvider =>
                BinderKind.Text,
            FloatingPointTypeModelBinderProvider or ByteArrayModelBinderProvider => BinderKind.Text,
            TryParseModelBinderProvider => BinderKind.Parsed,
            FormFileModelBinderProvider => BinderKind.File,
            ArrayModelBinderProvider or CollectionModelBinderProvider => BinderKind.List,
            DictionaryModelBinderProvider => BinderKind.Dictionary,
            KeyValuePairModelBinderProvider => BinderKind.Pair,
            ComplexObjectModelBinderProvider => BinderKind.Object,
            _ => BinderKind.Other,
        };

    /// <summary>For the interfaces that MVC has no class for.</summary>
    private static Type? ConcreteTypeFor(Type type)
    {
        var definition = type.IsGenericType ? type.GetGenericTypeDefinition() : null;
        if (definition == typeof(IReadOnlyDictionary<,>))
        {
            return typeof(Dictionary<,>).MakeGenericType(type.GenericTypeArguments);
        }

        var isSet = definition == typeof(ISet<>) || definition == typeof(IReadOnlySet<>);
        return isSet ? typeof(HashSet<>).MakeGenericType(type.GenericTypeArguments) : null;
    }

    private sealed class ForType(ModelBinderProviderContext context, ModelMetadata metadata)
        : ModelBinderProviderContext
    {
        public override BindingInfo BindingInfo => context.BindingInfo;

        public override ModelMetadata Metadata => metadata;

        public override IModelMetadataProvider MetadataProvider => context.MetadataProvider;

        public override IServiceProvider Services => context.Services;

        public override IModelBinder CreateBinder(ModelMetadata metadata) => context.CreateBinder(metadata);

        public override IModelBinder CreateBinder(ModelMetadata metadata, BindingInfo bindingInfo) =>
            context.CreateBinder(metadata, bindingInfo);
    }
}
