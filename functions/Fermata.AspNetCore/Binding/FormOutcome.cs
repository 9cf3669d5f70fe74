using Fermata.Validating;

namespace Fermata.Binding;

/// <summary>What binding a form has found besides its values: errors, and what to show the visitor again.</summary>
internal sealed class FormOutcome
{
    // From a part's path to its name in the form, where its last step is another there.
    private readonly Dictionary<string, string> _names = [];

    public FieldErrors Errors { get; } = new();

    /// <summary>By the fields' own names: a string, or several. Only fields that were bound are here, as any other might be a password.</summary>
    public Dictionary<string, object> Typed { get; } = [];

    public void NoteTyped(PostedForm.Field field)
    {
        if (field.Texts.Count > 0)
        {
            Typed[field.Name] = field.Texts is [var only] ? only : field.Texts;
        }
    }

    public void NoteName(Part part)
    {
        var step = part.Path.AsSpan(part.Owner?.Path.Length ?? 0);
        if (!step.SequenceEqual(part.Shown.AsSpan(part.Owner?.Shown.Length ?? 0)))
        {
            _names[part.Path] = part.Shown;
        }
    }

    /// <summary>With the form's own names and row numbers.</summary>
    public Dictionary<string, List<string>> InForm(FieldErrors? errors) =>
        (errors?.ByPath ?? [])
            .GroupBy(field => InForm(field.Key), field => field.Value)
            .ToDictionary(field => field.Key, field => field.SelectMany(messages => messages).ToList());

    private string InForm(string path)
    {
        for (var end = path.Length; end > 0; end = path.LastIndexOfAny(['.', '['], end - 1))
        {
            if (_names.TryGetValue(path[..end], out var name))
            {
                return FieldErrors.Join(name, path[end..].TrimStart('.'));
            }
        }

        return _names.GetValueOrDefault(path, path);
    }
}
