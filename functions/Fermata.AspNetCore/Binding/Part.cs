using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization.Metadata;
using Fermata.Validating;
using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace Fermata.Binding;

/// <summary>What is being bound: an argument, or a member or an item inside one.</summary>
/// <param name="Owner">Null for an argument.</param>
/// <param name="Contract">Its type, with the members that the TypeScript lists.</param>
/// <param name="Rules">The attributes of its parameter or member.</param>
/// <param name="Path">What validation calls it.</param>
/// <param name="Shown">What the page calls it, with the form's own names and row numbers.</param>
internal sealed record Part(Part? Owner, JsonTypeInfo Contract, ValidationRules Rules, string Path, string Shown)
{
    public int Depth { get; } = (Owner?.Depth ?? 0) + 1;

    /// <summary>Its text must not go back to the page.</summary>
    public bool IsSecret { get; } =
        Owner?.IsSecret == true
        || Rules.Validators.OfType<DataTypeAttribute>().Any(marked => marked.DataType == DataType.Password)
        || Rules.Find<PasswordPropertyTextAttribute>() is not null;

    /// <summary>Set for a member.</summary>
    public JsonPropertyInfo? Member { get; init; }

    /// <summary>Whether it is made even if the form has nothing of it.</summary>
    public bool IsExpected { get; init; }

    public string ModelName { get; set; } = "";

    public ModelMetadata? Metadata { get; set; }

    /// <summary>False for what comes from a header, the URL or a binder of its own.</summary>
    public bool IsOfForm { get; set; }

    /// <summary>Whether it is being made, so that a checkbox of it that was not sent is off.</summary>
    public bool IsPresent { get; set; }

    /// <summary>Of an object that is made anew only to turn its checkboxes off: the one whose other values it keeps.</summary>
    public object? Default { get; set; }

    public int RowCount { get; set; }

    /// <summary>The values of its get-only lists, which MVC would put into the list that is there, and which may be shared.</summary>
    public Dictionary<JsonPropertyInfo, object?> GetOnly => field ??= [];
}
