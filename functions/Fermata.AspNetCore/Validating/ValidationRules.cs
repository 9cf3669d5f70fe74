using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Text.Json.Serialization.Metadata;
using Fermata.Contracts;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ModelBinding.Validation;

namespace Fermata.Validating;

/// <summary>The attributes of one parameter, member or type, gathered from where MVC looks for them.</summary>
internal sealed class ValidationRules
{
    private readonly object[] _attributes;

    private ValidationRules(string name, Type owner, IEnumerable<ICustomAttributeProvider?> sources)
    {
        Name = name;
        Owner = owner;
        _attributes = [.. sources.SelectMany(AttributesOf)];
        Validators = [.. _attributes.OfType<ValidationAttribute>().OrderBy(one => one is not RequiredAttribute)];
    }

    /// <summary>In C#.</summary>
    public string Name { get; }

    /// <summary>The type whose resources hold its messages.</summary>
    public Type Owner { get; }

    public IReadOnlyList<ValidationAttribute> Validators { get; }

    public bool MayBeNull { get; private init; } = true;

    public bool IsSkipped => Find<ValidateNeverAttribute>() is not null;

    public string? DisplayName => Find<DisplayAttribute>()?.GetName() ?? Find<DisplayNameAttribute>()?.DisplayName;

    public static ValidationRules Of(ParameterInfo parameter) =>
        new(parameter.Name!, parameter.ParameterType, [parameter])
        {
            MayBeNull = new NullabilityInfoContext().Create(parameter).WriteState != NullabilityState.NotNull,
        };

    public static ValidationRules Of(Type type) => new(type.ShortName(), type, [type, BuddyOf(type)]);

    public static ValidationRules Of(JsonTypeInfo owner, JsonPropertyInfo property)
    {
        var member = property.Member();
        var ofBuddy = BuddyOf(owner.Type)?.GetProperty(member.Name);
        return new(member.Name, owner.Type, [member, property.AssociatedParameter?.AttributeProvider, ofBuddy])
        {
            MayBeNull = property.IsGetNullable,
        };
    }

    public T? Find<T>() => _attributes.OfType<T>().FirstOrDefault();

    private static Type? BuddyOf(Type type) => type.GetCustomAttribute<ModelMetadataTypeAttribute>()?.MetadataType;

    private static object[] AttributesOf(ICustomAttributeProvider? source) =>
        source switch
        {
            // Only this way finds those of an overridden property.
            MemberInfo member => [.. Attribute.GetCustomAttributes(member, inherit: true)],
            _ => source?.GetCustomAttributes(inherit: true) ?? [],
        };
}
