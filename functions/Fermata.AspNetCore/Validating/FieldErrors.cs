using System.Text.Json;
using System.Text.RegularExpressions;

namespace Fermata.Validating;

/// <summary>Messages by the path of their field, such as <c>lines[0].quantity</c>. The empty path is the whole argument.</summary>
internal sealed partial class FieldErrors
{
    // As in MVC.
    private const int MostMessages = 200;

    private int _count;

    public Dictionary<string, List<string>> ByPath { get; } = [];

    public static string Join(string path, string name)
    {
        if (path.Length == 0 || name.Length == 0 || name[0] == '[')
        {
            return path + name;
        }

        return $"{path}.{name}";
    }

    /// <summary>From <c>Lines[0].Quantity</c>. What stands in brackets is a key, and keeps its case.</summary>
    public static string InCamelCase(string path) =>
        NameOrKey()
            .Replace(path, part =>
                part.Value[0] == '[' ? part.Value : JsonNamingPolicy.CamelCase.ConvertName(part.Value)
            );

    public void Add(string path, string message)
    {
        if (++_count > MostMessages)
        {
            return;
        }

        ByPath.TryAdd(path, []);
        ByPath[path].Add(message);
    }

    public bool HasAnyUnder(string path) =>
        _count > MostMessages
        || ByPath.Keys.Any(other =>
            other.StartsWith(path, StringComparison.Ordinal)
            && (path.Length == 0 || other.ElementAtOrDefault(path.Length) is '.' or '[')
        );

    [GeneratedRegex(@"\[[^\]]*\]|[^.\[]+")]
    private static partial Regex NameOrKey();
}
