using System.Globalization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace Fermata.Binding;

/// <summary>Finds the rows of a list or a dictionary, so that a gap, as a removed row leaves, loses none of those after it.</summary>
internal static class Rows
{
    // As many as MVC binds of a list whose rows are not named.
    private const int MostCheckboxes = 1024;

    /// <summary>Tells them to MVC's binder. False if the form has nothing for it to bind.</summary>
    public static bool Name(FormBinding binding, Part collection)
    {
        var (form, name) = (binding.Form, collection.ModelName);
        if (!form.ContainsPrefix(name))
        {
            return false;
        }

        if (collection.Contract.Kind == JsonTypeInfoKind.Dictionary)
        {
            form.NameRows(
                name,
                [.. Of(form, name).Where(row => IsPair(form, ModelNames.CreateIndexModelName(name, row)))]
            );
            return form.HasParts(name);
        }

        if (form.Find(name)?.Texts.Count > 0)
        {
            return true;
        }

        var rows = Unsent.HasOnlyCheckboxes(binding, collection.Contract.ElementType!)
            ? WithUnticked(binding, collection)
            : [.. Of(form, name).Where(row => form.ContainsPrefix(ModelNames.CreateIndexModelName(name, row)))];
        form.NameRows(name, rows);
        return rows.Length > 0;
    }

    /// <summary>As in <c>counts[0].Key</c> and <c>counts[0].Value</c>.</summary>
    public static bool IsPair(PostedForm form, string row) =>
        form.ContainsPrefix(ModelNames.CreatePropertyModelName(row, "Key"));

    /// <summary>Those that an <c>index</c> field names, else those that have numbers, in order.</summary>
    public static IEnumerable<string> Of(PostedForm form, string name) =>
        NamedIn(form, name)?.Where(row => row.Length > 0).Distinct(StringComparer.OrdinalIgnoreCase)
        ?? form.StepsAfter(name).Where(step => FieldNames.NumberOf(step) >= 0).OrderBy(FieldNames.NumberOf);

    private static List<string>? NamedIn(PostedForm form, string name) =>
        form.Find(ModelNames.CreatePropertyModelName(name, "index"))?.Texts;

    /// <summary>Here a gap is no removed row, but one with nothing ticked.</summary>
    private static string[] WithUnticked(FormBinding binding, Part list)
    {
        string[] rows = [.. Of(binding.Form, list.ModelName)];
        if (rows.Length == 0 || NamedIn(binding.Form, list.ModelName) is not null)
        {
            return rows;
        }

        var last = FieldNames.NumberOf(rows[^1]);
        if (last >= Math.Max(MostCheckboxes, rows.Length) || rows.Any(row => row is ['0', _, ..]))
        {
            binding.Refuse(list, $"[{rows[^1]}]");
            return [];
        }

        return [.. Enumerable.Range(0, last + 1).Select(row => row.ToString(CultureInfo.InvariantCulture))];
    }
}
