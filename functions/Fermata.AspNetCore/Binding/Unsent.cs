using System.Text.Json.Serialization.Metadata;
using Fermata.Contracts;
using Fermata.Validating;
using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace Fermata.Binding;

/// <summary>
/// What a part becomes that the form has no field for. A browser sends nothing for a checkbox that is off, so for whatever is made
/// of checkboxes, that is no call for the default.
/// </summary>
internal static class Unsent
{
    public static void Fill(FormBinding binding, Part part, ModelBindingContext context)
    {
        // The last is a blank among the values of a list, which is left out.
        if (part.Owner?.IsPresent == false || (part.Member is null && part.Owner?.ModelName == part.ModelName))
        {
            return;
        }

        var type = part.Metadata!.ModelType;
        var isRequired = part.Metadata.IsBindingRequired;
        var isParameter = part.Member?.AssociatedParameter is { IsMemberInitializer: false };
        if (type == typeof(bool) || (IsFlags(type) && !isRequired))
        {
            context.Result = ModelBindingResult.Success(Activator.CreateInstance(type));
        }
        else if (IsListOfValues(binding, part.Contract) && !isRequired && part.Member is not null)
        {
            var staysNull = part.Rules.MayBeNull && context.Model is null;
            context.Result = ModelBindingResult.Success(staysNull ? null : Instances.Empty(part.Contract));
        }
        else if (isParameter && part.Owner!.Default is { } before)
        {
            context.Result = ModelBindingResult.Success(part.Member!.Get!(before));
        }
        else if (
            isParameter
            && !isRequired
            && !part.Rules.MayBeNull
            && !type.IsValueType
            && Instances.Empty(part.Contract) is { } empty
        )
        {
            context.Result = ModelBindingResult.Success(empty);
        }
        else if (
            part.Owner?.Contract.Kind == JsonTypeInfoKind.Dictionary
            && part.Contract.Kind == JsonTypeInfoKind.None
        )
        {
            // It has fields below it, and MVC would store a zero for it.
            binding.Refuse(part, "");
        }
    }

    /// <summary>Whether an object is made although MVC would find no field for it.</summary>
    public static bool MustMake(FormBinding binding, Part part, object? initial, bool hasFields)
    {
        if (part.IsExpected || (hasFields && OtherObjects.HasMembersIn(binding.Form, part)))
        {
            return true;
        }

        var mustExist = part.Owner?.IsPresent != false && (initial is not null || !part.Rules.MayBeNull);
        return mustExist && !IsInsideItself(part) && HasCheckboxes(binding, part.Contract, part.Metadata!, []);
    }

    /// <summary>Gives an object its get-only lists, and an empty one for each list that may not be null.</summary>
    public static void Complete(Part part, object made)
    {
        foreach (var (property, value) in part.GetOnly)
        {
            property.Set?.Invoke(made, value);
        }

        foreach (var property in part.Contract.Properties)
        {
            if (
                property is { Get: { } get, Set: { } set, IsGetNullable: false, PropertyType.IsValueType: false }
                && property.Options.GetTypeInfo(property.PropertyType) is { ElementType: not null } collection
                && get(made) is null
            )
            {
                set(made, Instances.Empty(collection));
            }
        }
    }

    public static bool HasOnlyCheckboxes(FormBinding binding, Type row)
    {
        var contract = binding.InfoOf(row);
        var members = contract.Properties.Where(property => property.Get is not null && property.IsSettable()).ToList();
        return contract.Type == typeof(bool)
            || (members.Count > 0 && members.TrueForAll(member => member.PropertyType == typeof(bool)));
    }

    private static bool HasCheckboxes(
        FormBinding binding,
        JsonTypeInfo contract,
        ModelMetadata metadata,
        HashSet<Type> seen
    )
    {
        if (contract.Kind != JsonTypeInfoKind.Object || contract.Type.IsAbstract || !seen.Add(contract.Type))
        {
            return false;
        }

        return TypeRules
            .Of(contract)
            .Members.Exists(member =>
            {
                var (property, rules) = member;
                if (!Parts.MayBeSet(metadata, property, rules) || metadata.Properties[rules.Name] is not { } inner)
                {
                    return false;
                }

                var info = binding.InfoOf(property.PropertyType);
                var isCheckbox = property.PropertyType == typeof(bool) || IsFlags(property.PropertyType);
                var isOfForm = inner.BindingSource is null || inner.BindingSource == BindingSource.Form;
                return isOfForm
                    && (
                        isCheckbox
                        || (
                            !rules.MayBeNull
                            && (IsListOfValues(binding, info) || HasCheckboxes(binding, info, inner, seen))
                        )
                    );
            });
    }

    private static bool IsInsideItself(Part part)
    {
        for (var owner = part.Owner; owner is not null; owner = owner.Owner)
        {
            if (owner.Contract == part.Contract)
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsFlags(Type type) => type.IsEnum && EnumNames.IsFlags(type);

    private static bool IsListOfValues(FormBinding binding, JsonTypeInfo contract) =>
        contract.Kind == JsonTypeInfoKind.Enumerable
        && binding.InfoOf(contract.ElementType!).Kind == JsonTypeInfoKind.None;
}
