using System.Globalization;
using System.Text;

namespace Fermata.Binding;

/// <summary>A field's name is a row of steps, however it is spelt: <c>lines[0].sku</c>, <c>lines[0][sku]</c> or <c>lines.0.sku</c>.</summary>
internal static class FieldNames
{
    /// <summary>It sorts before all that a step can hold, so the fields below a name lie together.</summary>
    public const char EndOfStep = '\0';

    /// <summary>One spelling for all of them. An empty step, as in <c>tags[]</c>, leads nowhere.</summary>
    public static string KeyOf(string name)
    {
        var key = new StringBuilder(name.Length + 1);
        for (var start = 0; start < name.Length;)
        {
            var isInBrackets = name[start] == '[';
            var end = isInBrackets ? name.IndexOf(']', start) : name.IndexOfAny(['.', '['], start);
            end = end < 0 ? name.Length : end;
            var step = name.AsSpan()[(isInBrackets ? start + 1 : start)..end];
            if (!step.IsEmpty)
            {
                key.Append(step).Append(EndOfStep);
            }

            start = end < name.Length && name[end] != '[' ? end + 1 : end;
        }

        return key.ToString();
    }

    /// <summary>The number of a row, or -1.</summary>
    public static int NumberOf(string step) =>
        int.TryParse(step, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : -1;
}
