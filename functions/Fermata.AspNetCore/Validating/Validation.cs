using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Fermata.Validating;

/// <summary>
/// Checks arguments by their DataAnnotations, in MVC's order: members first, and an object as a whole only if they are right.
/// A field that has an error already, because a form's text did not fit it, is not checked again.
/// </summary>
internal sealed class Validation(JsonSerializerOptions contract, IServiceProvider services, FieldErrors errors)
{
    private static readonly RequiredAttribute Implied = new() { AllowEmptyStrings = true };

    private readonly Messages _messages = new(services);
    private HashSet<object>? _containing;

    /// <summary>For a form, where an empty field is null: what may not be null is then required, as in MVC.</summary>
    public bool ImpliesRequired { get; init; }

    /// <param name="value">An argument, or a part of one.</param>
    /// <param name="owner">The object that has it as a member, if one does.</param>
    /// <param name="field">The attributes of its parameter or member.</param>
    /// <param name="path">Where its errors go.</param>
    public void Check(object? value, object? owner, ValidationRules? field, string path)
    {
        if (field?.IsSkipped == true || errors.ByPath.ContainsKey(path) || (value is null && errors.HasAnyUnder(path)))
        {
            return;
        }

        var type = value is null or string or IFormFile ? null : RulesOf(value.GetType());
        if (type?.Own.IsSkipped == true || (type is not null && !ArePartsRight(value!, type, path)))
        {
            return;
        }

        if (field is not null)
        {
            Run(field, value, owner ?? value, path, type);
        }

        if (type is not null)
        {
            Run(type.Own, value, value, path, type);
        }

        if (value is IValidatableObject whole)
        {
            foreach (var result in whole.Validate(new(whole, services, null)))
            {
                Report(result, path, type, null);
            }
        }
    }

    private TypeRules RulesOf(Type type) => TypeRules.Of(contract.GetTypeInfo(type));

    private bool ArePartsRight(object value, TypeRules type, string path)
    {
        if (type.Info.Kind == JsonTypeInfoKind.None)
        {
            return true;
        }

        _containing ??= new(ReferenceEqualityComparer.Instance);
        if (!_containing.Add(value))
        {
            return true;
        }

        foreach (var (property, field) in type.Members)
        {
            Check(property.Get!(value), value, field, FieldErrors.Join(path, property.Name));
        }

        if (type.Info.ElementType is { IsPrimitive: false } item && item != typeof(string))
        {
            CheckItems((IEnumerable)value, path);
        }

        _containing.Remove(value);
        return !errors.HasAnyUnder(path);
    }

    private void CheckItems(IEnumerable items, string path)
    {
        if (items is IDictionary entries)
        {
            foreach (DictionaryEntry entry in entries)
            {
                Check(entry.Value, null, null, FormattableString.Invariant($"{path}[{entry.Key}]"));
            }

            return;
        }

        foreach (var (index, item) in items.Cast<object?>().Index())
        {
            Check(item, null, null, $"{path}[{index}]");
        }
    }

    private void Run(ValidationRules rules, object? value, object? owner, string path, TypeRules? type)
    {
        var isImplied = ImpliesRequired && value is null && !rules.MayBeNull && rules.Find<RequiredAttribute>() is null;
        if (rules.Validators.Count == 0 && !isImplied)
        {
            return;
        }

        var context = new ValidationContext(owner ?? new object(), services, null)
        {
            MemberName = rules.Name,
            DisplayName = _messages.NameOf(rules),
        };
        foreach (var validator in isImplied ? [Implied, .. rules.Validators] : rules.Validators)
        {
            Report(_messages.Translated(validator, rules).GetValidationResult(value, context), path, type, rules.Name);
        }
    }

    private void Report(ValidationResult? result, string path, TypeRules? type, string? ownName)
    {
        foreach (var member in result?.MemberNames.DefaultIfEmpty() ?? [])
        {
            var name =
                member is null || member == ownName ? "" : type?.NameOf(member) ?? FieldErrors.InCamelCase(member);
            errors.Add(FieldErrors.Join(path, name), result!.ErrorMessage ?? "");
        }
    }
}
