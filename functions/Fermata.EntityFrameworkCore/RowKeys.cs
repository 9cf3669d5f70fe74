using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using Fermata.Freshness;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Storage;

namespace Fermata.EntityFrameworkCore;

/// <summary>Writes keys and values so that any two which a database may hold equal are the same. Some that differ are too, which costs little.</summary>
internal static class RowKeys
{
    private const int LongestText = 40;

    private static readonly ConditionalWeakTable<IColumn, string> ColumnNames = [];

    /// <summary>Without its schema, as raw SQL's comment may leave that out.</summary>
    public static string NameOf(string table) =>
        table.Split('.')[^1].Trim('"', '[', ']', '`').Replace('#', '_').ToLowerInvariant();

    public static string NameOf(IColumn column) => ColumnNames.GetValue(column, Spell);

    public static string KeyOf(ITable table) => string.Join(',', table.PrimaryKey?.Columns.Select(NameOf) ?? []);

    public static object? AsStored(object? value, CoreTypeMapping? mapping) =>
        mapping?.Converter is { } converter ? converter.ConvertToProvider(value) : value;

    /// <summary>Whether <see cref="TextOf"/> may know its values. Two columns whose names differ only in case would pass for one.</summary>
    public static bool IsTrackable(IColumn column)
    {
        var type = Nullable.GetUnderlyingType(column.ProviderClrType) ?? column.ProviderClrType;
        var isKnown =
            type == typeof(Guid)
            || (
                !type.IsEnum && Type.GetTypeCode(type) is TypeCode.String or (>= TypeCode.SByte and <= TypeCode.UInt64)
            );
        return isKnown
            && column.Table.Columns.Count(other =>
                other.Name.Length == column.Name.Length && NameOf(other) == NameOf(column)
            ) == 1;
    }

    /// <summary>Null if only the database can tell which keys are equal to it, as with dates, decimals and accents.</summary>
    public static string? Of(IEnumerable<object?> parts)
    {
        var texts = parts.Select(TextOf).ToList();
        return texts.Contains(null) ? null : string.Join(',', texts);
    }

    /// <summary>The same for a column's values. SQL's NULL equals nothing, and is left out.</summary>
    public static HashSet<string>? HashesOf(IEnumerable<object?> values)
    {
        HashSet<string> hashes = [];
        foreach (var value in values)
        {
            if (TextOf(value) is { } text)
            {
                hashes.Add(ValueKeys.Hash(text));
            }
            else if (value is not (null or DBNull))
            {
                return null;
            }
        }

        return hashes;
    }

    private static string Spell(IColumn column) =>
        string.Concat(column.Name.Select(letter => char.IsLetterOrDigit(letter) ? char.ToLowerInvariant(letter) : '_'));

    private static string? TextOf(object? part) =>
        part switch
        {
            byte or sbyte or short or ushort or int or uint or long or ulong => Convert.ToString(
                part,
                CultureInfo.InvariantCulture
            ),
            Guid id => id.ToString("N"),
            string text when Ascii.IsValid(text) => Folded(text),
            _ => null,
        };

    /// <summary>A collation may ignore case, spaces and punctuation.</summary>
    private static string Folded(string text)
    {
        Span<char> folded = stackalloc char[LongestText];
        var start = folded.Length;
        for (var index = text.Length - 1; index >= 0 && start > 0; index--)
        {
            if (char.IsAsciiLetterOrDigit(text[index]))
            {
                folded[--start] = char.ToLowerInvariant(text[index]);
            }
        }

        return new(folded[start..]);
    }
}
