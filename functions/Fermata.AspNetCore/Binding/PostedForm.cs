using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.Extensions.Primitives;

namespace Fermata.Binding;

/// <summary>A form, as MVC's binders read it. It is one sorted list, so it takes room in proportion to what was sent.</summary>
internal sealed class PostedForm() : BindingSourceValueProvider(BindingSource.Form), IEnumerableValueProvider
{
    // As for ASP.NET Core's own forms.
    private const int LongestName = 2048;

    private static readonly StringComparer AnyCase = StringComparer.OrdinalIgnoreCase;

    private readonly Dictionary<string, Field> _fields = new(AnyCase);
    private readonly HashSet<string> _invariant = new(AnyCase);
    private readonly Dictionary<string, string[]> _rows = new(AnyCase);
    private string[] _sorted = [];

    public int Count => _fields.Count;

    /// <summary>From the pairs that render-bundle/src/node/dotnet.ts sends.</summary>
    /// <exception cref="ReactServiceException">A name is too long.</exception>
    public static PostedForm Read(ReadOnlyMemory<byte> json, JsonSerializerOptions contract)
    {
        var form = new PostedForm();
        using var document = JsonDocument.Parse(json);
        foreach (var pair in document.RootElement.GetProperty("form").EnumerateArray())
        {
            var name = pair[0].GetString()!;
            if (pair[1].ValueKind != JsonValueKind.String)
            {
                form.Add(name).Files.Add(pair[1].Deserialize<IFormFile>(contract)!);
            }
            else if (name == "__Invariant")
            {
                form._invariant.Add(FieldNames.KeyOf(pair[1].GetString()!));
            }
            else
            {
                // A browser counts a line break as one character, and sends it as two.
                form.Add(name).Texts.Add(pair[1].GetString()!.Replace("\r\n", "\n", StringComparison.Ordinal));
            }
        }

        form._sorted = [.. form._fields.Keys.Order(AnyCase)];
        return form;
    }

    public Field? Find(string name) => _fields.GetValueOrDefault(FieldNames.KeyOf(name));

    public override bool ContainsPrefix(string prefix) => KeysFrom(FieldNames.KeyOf(prefix)).Any();

    /// <summary>Whether it has fields below that name.</summary>
    public bool HasParts(string name)
    {
        var start = FieldNames.KeyOf(name);
        return KeysFrom(start).Any(key => key.Length > start.Length);
    }

    /// <summary>The steps that follow a name, in the order of the form.</summary>
    public IEnumerable<string> StepsAfter(string name)
    {
        var start = FieldNames.KeyOf(name);
        return KeysFrom(start)
            .Where(key => key.Length > start.Length)
            .OrderBy(key => _fields[key].Position)
            .Select(key => key[start.Length..key.IndexOf(FieldNames.EndOfStep, start.Length)])
            .Distinct(AnyCase);
    }

    public IDictionary<string, string> GetKeysFromPrefix(string prefix) =>
        StepsAfter(prefix).ToDictionary(step => step, step => ModelNames.CreateIndexModelName(prefix, step), AnyCase);

    /// <summary>MVC's binder of lists stops at the first gap, unless a field names the rows. This stands in for that field.</summary>
    public void NameRows(string list, string[] rows) => _rows[ModelNames.CreatePropertyModelName(list, "index")] = rows;

    public override ValueProviderResult GetValue(string key)
    {
        if (_rows.Remove(key, out var rows))
        {
            return rows.Length == 0 ? ValueProviderResult.None : new(rows);
        }

        if (Find(key) is not { Texts.Count: > 0 } field)
        {
            return ValueProviderResult.None;
        }

        // The form may say that a browser has written it, whatever the culture. MVC's tag helpers do that too.
        var isInvariant = _invariant.Contains(FieldNames.KeyOf(key));
        return new(field.Texts.ToArray(), isInvariant ? CultureInfo.InvariantCulture : CultureInfo.CurrentCulture);
    }

    /// <summary>For the app's own binders, which may read the request.</summary>
    public FormCollection ToCollection()
    {
        var files = new FormFileCollection();
        files.AddRange(_fields.Values.SelectMany(field => field.Files));
        var texts = _fields.Values.Where(field => field.Texts.Count > 0);
        return new(
            texts.ToDictionary(field => field.Name, field => new StringValues([.. field.Texts]), AnyCase),
            files
        );
    }

    private Field Add(string name)
    {
        if (name.Length > LongestName)
        {
            throw ReactServiceException.Invalid("", $"The name of a field has more than {LongestName} characters.");
        }

        var key = FieldNames.KeyOf(name.Replace(FieldNames.EndOfStep, '\uFFFD'));
        _fields.TryAdd(key, new(name, _fields.Count));
        return _fields[key];
    }

    private IEnumerable<string> KeysFrom(string start)
    {
        var found = Array.BinarySearch(_sorted, start, AnyCase);
        for (var index = found < 0 ? ~found : found; index < _sorted.Length; index++)
        {
            if (!_sorted[index].StartsWith(start, StringComparison.OrdinalIgnoreCase))
            {
                yield break;
            }

            yield return _sorted[index];
        }
    }

    /// <param name="Name">As the form spells it.</param>
    /// <param name="Position">Among the form's fields.</param>
    internal sealed record Field(string Name, int Position)
    {
        public List<string> Texts { get; } = [];

        public List<IFormFile> Files { get; } = [];
    }
}
