using System.Reflection;
using System.Text.Json.Serialization.Metadata;
using Fermata.Contracts;
using Fermata.Validating;
using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace Fermata.Binding;

/// <summary>
/// Puts together the objects that can be arguments but that MVC cannot make: structs, classes with a constructor's parameters, and
/// those with fields. MVC's metadata still says what a form may set, and its binders bind each member.
/// </summary>
internal static class OtherObjects
{
    public static bool MvcCanMake(Part part)
    {
        var metadata = part.Metadata!;
        if (part.Contract.Type is { IsValueType: true } or { IsAbstract: true })
        {
            return false;
        }

        if (metadata.BoundConstructor is null && part.Contract.Type.GetConstructor([]) is null)
        {
            return false;
        }

        return TypeRules
            .Of(part.Contract)
            .Members.TrueForAll(member => MvcCanSet(metadata, member.Property, member.Field.Name));
    }

    /// <summary>By their names in JSON or in C#.</summary>
    public static bool HasMembersIn(PostedForm form, Part part) =>
        TypeRules
            .Of(part.Contract)
            .Members.Exists(member =>
                Parts.MayBeSet(part.Metadata!, member.Property, member.Field)
                && (Has(form, part, member.Property.Name) || Has(form, part, member.Field.Name))
            );

    /// <summary>A field that only a <c>[JsonDerivedType]</c> has a place for, and that would be lost.</summary>
    public static string? FindDerivedField(FormBinding binding, Part part) =>
        part
            .Contract.PolymorphismOptions?.DerivedTypes.SelectMany(derived =>
                binding.InfoOf(derived.DerivedType).Properties
            )
            .Select(property => property.Name)
            .Append(part.Contract.PolymorphismOptions.TypeDiscriminatorPropertyName)
            .Except(part.Contract.Properties.Select(property => property.Name), StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(name => Has(binding.Form, part, name));

    public static async Task BindAsync(FormBinding binding, Part part, ModelBindingContext context)
    {
        if (!part.IsPresent)
        {
            return;
        }

        var values = new Dictionary<JsonPropertyInfo, object?>();
        foreach (
            var (property, rules) in TypeRules
                .Of(part.Contract)
                .Members.Where(member => IsIncluded(context, member.Field.Name))
        )
        {
            if (await BindMemberAsync(binding, context, property, rules) is { IsModelSet: true } result)
            {
                values[property] = result.Model;
            }
        }

        try
        {
            context.Result = ModelBindingResult.Success(Instances.Make(part.Contract, values));
        }
        catch (Exception) when (binding.Outcome.Errors.HasAnyUnder(part.Path))
        {
            // Its constructor has refused the stand-in for a field that has its error already.
        }
    }

    private static bool Has(PostedForm form, Part part, string member) =>
        form.ContainsPrefix(ModelNames.CreatePropertyModelName(part.ModelName, member));

    private static bool MvcCanSet(ModelMetadata owner, JsonPropertyInfo property, string name)
    {
        if (!property.IsSettable())
        {
            return true;
        }

        if (owner.Properties[name] is not { } metadata)
        {
            return false;
        }

        // MVC ignores what the properties of a record say.
        var isParameter = property.AssociatedParameter is { IsMemberInitializer: false };
        return !isParameter || (owner.BoundConstructor is not null && !SaysHowToBind(metadata));
    }

    private static bool SaysHowToBind(ModelMetadata property) =>
        property.IsBindingRequired || property.BinderModelName is not null || property.BindingSource is not null;

    /// <summary>By <c>[Bind]</c>, on the class or on the parameter.</summary>
    private static bool IsIncluded(ModelBindingContext context, string name)
    {
        Func<ModelMetadata, bool>?[] filters =
        [
            context.PropertyFilter,
            context.ModelMetadata.PropertyFilterProvider?.PropertyFilter,
        ];
        var property = context.ModelMetadata.Properties[name];
        return filters.All(filter => filter is null || (property is not null && filter(property)));
    }

    private static async Task<ModelBindingResult> BindMemberAsync(
        FormBinding binding,
        ModelBindingContext context,
        JsonPropertyInfo property,
        ValidationRules rules
    )
    {
        var metadata = MetadataOf(binding.Binder.Metadata, context.ModelMetadata, property, rules.Name);
        var name = metadata.BinderModelName ?? rules.Name;
        using var scope = context.EnterNestedScope(
            metadata,
            name,
            ModelNames.CreatePropertyModelName(context.ModelName, name),
            model: null
        );
        if (!metadata.IsBindingAllowed || Parts.MemberOf(binding, context, property, rules) is not { } member)
        {
            return default;
        }

        await binding.BindAsync(member, binding.Binder.BinderFor(metadata), context);
        if (
            !context.Result.IsModelSet
            && metadata.IsBindingRequired
            && !binding.Outcome.Errors.ByPath.ContainsKey(member.Path)
        )
        {
            binding.Fail(member, metadata.ModelBindingMessageProvider.MissingBindRequiredValueAccessor(name));
        }

        return context.Result;
    }

    private static ModelMetadata MetadataOf(
        ModelMetadataProvider provider,
        ModelMetadata owner,
        JsonPropertyInfo property,
        string name
    )
    {
        var ofProperty = owner.Properties[name];
        if (
            property.AssociatedParameter?.AttributeProvider is ParameterInfo parameter
            && (ofProperty is null || !SaysHowToBind(ofProperty))
        )
        {
            return provider.GetMetadataForParameter(parameter);
        }

        return ofProperty ?? provider.GetMetadataForType(property.PropertyType);
    }
}
