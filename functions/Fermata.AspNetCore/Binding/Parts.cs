using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization.Metadata;
using Fermata.Contracts;
using Fermata.Validating;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.AspNetCore.Mvc.ModelBinding.Metadata;

namespace Fermata.Binding;

/// <summary>Tells which part MVC is about to bind, inside the one that it is at.</summary>
internal static class Parts
{
    /// <summary>Null for a member that no form may set. MVC's metadata has had its say by now, and this only narrows it.</summary>
    public static Part? Below(FormBinding binding, ModelBindingContext context)
    {
        var owner = binding.Current;
        var metadata = context.ModelMetadata;
        if (owner.Contract.Kind == JsonTypeInfoKind.Dictionary && IsOfNoPair(binding.Form, context.ModelName))
        {
            return null;
        }

        var isOfEntry = metadata.ContainerType?.Name == typeof(KeyValuePair<,>).Name;
        if (metadata.MetadataKind == ModelMetadataKind.Type || isOfEntry)
        {
            return ItemOf(binding, context);
        }

        var (property, rules) = TypeRules.Of(owner.Contract).Members.Find(member => member.Field.Name == metadata.Name);
        return property is null ? null : MemberOf(binding, context, property, rules);
    }

    public static Part? MemberOf(
        FormBinding binding,
        ModelBindingContext context,
        JsonPropertyInfo property,
        ValidationRules rules
    )
    {
        var owner = binding.Current;
        if (!MayBeSet(owner.Metadata!, property, rules))
        {
            return null;
        }

        // A member that has another name in JSON has that one in the TypeScript, and so in forms.
        var inJson = ModelNames.CreatePropertyModelName(owner.ModelName, property.Name);
        if (
            context.BinderModelName is null
            && !property.Name.Equals(rules.Name, StringComparison.OrdinalIgnoreCase)
            && binding.Form.ContainsPrefix(inJson)
        )
        {
            context.ModelName = inJson;
        }

        var shown = FieldErrors.Join(owner.Shown, context.BinderModelName ?? property.Name);
        return new(
            owner,
            binding.InfoOf(property.PropertyType),
            rules,
            FieldErrors.Join(owner.Path, property.Name),
            shown
        )
        {
            Member = property,
        };
    }

    /// <summary>For a record, MVC asks only the constructor's parameter. What its property or its class forbids counts here too.</summary>
    public static bool MayBeSet(ModelMetadata owner, JsonPropertyInfo property, ValidationRules rules) =>
        property.IsSettable()
        && owner.Properties[rules.Name]?.IsBindingAllowed != false
        && rules.Find<BindingBehaviorAttribute>()?.Behavior != BindingBehavior.Never
        && rules.Find<EditableAttribute>()?.AllowEdit != false;

    /// <summary>MVC tries <c>counts[0].Key</c> and <c>counts[0].Value</c> first, whether or not the form has such rows.</summary>
    private static bool IsOfNoPair(PostedForm form, string name) =>
        !name.EndsWith(']') && !Rows.IsPair(form, name[..Math.Max(0, name.LastIndexOf('.'))]);

    private static Part ItemOf(FormBinding binding, ModelBindingContext context)
    {
        var owner = binding.Current;
        var contract = binding.InfoOf(context.ModelType);
        var step = context.ModelName.StartsWith(owner.ModelName, StringComparison.Ordinal)
            ? context.ModelName[owner.ModelName.Length..]
            : "";
        var isRow = step.Length > 0 && owner.Contract.Kind == JsonTypeInfoKind.Enumerable;
        var path = owner.Path + (isRow ? $"[{owner.RowCount++}]" : step);
        return new(owner, contract, owner.Rules, path, owner.Shown + step) { IsExpected = isRow };
    }
}
