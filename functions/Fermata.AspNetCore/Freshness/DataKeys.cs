namespace Fermata.Freshness;

/// <summary>How tables and rows are written in the invalidation log. docs/storage.md says who writes and who reads each.</summary>
internal static class DataKeys
{
    /// <summary>Stands for a table's name where that is not known, as in raw SQL.</summary>
    public const string EveryTable = "*";

    private const string DataPrefix = "db:";
    private const string WatchPrefix = "watch:";
    private const string Unknown = "*";

    public static string AnythingIn(string table) => DataPrefix + table;

    public static string Row(string table, string row) => $"{DataPrefix}{table}#{row}";

    public static string UnknownRowsOf(string table) => Row(table, Unknown);

    /// <summary>Says that some shell has read the table, so that writes to it must be published.</summary>
    public static string Watch(string table) => WatchPrefix + table;

    /// <summary>
    /// A column is kept like a table whose rows are the hashes of its values, so 0.3.0 folds its keys as it should. No table's
    /// name has a dot here.
    /// </summary>
    public static string Column(string table, string column) => $"{table}.{column}";

    /// <summary>Watched by whoever reads rows by that key. Another context may give the same table another one.</summary>
    public static string Key(string table, string columns) => Column(table, $"({columns})");

    public static bool IsKey(string watched) => watched.EndsWith(')');

    /// <summary>Written when a row may have got another value in that column.</summary>
    public static string Moved(string column) => Row(column, "moved" + Unknown);

    /// <summary>What follows <c>db:</c> or <c>watch:</c>.</summary>
    public static string NameIn(string key) => key[(key.IndexOf(':', StringComparison.Ordinal) + 1)..];

    public static string TableOf(string column) => column.Split('.')[0];

    /// <summary>A key that every write reaches that would reach this one.</summary>
    public static string WholeTableOf(string key) =>
        key == UnknownRowsOf(EveryTable) ? key : AnythingIn(NameIn(key).Split('.', '#')[0]);

    public static bool IsOfColumn(string key) =>
        IsData(key) && key.AsSpan().IndexOfAny('.', '#') is > 0 and var first && key[first] == '.';

    public static bool IsData(string key) => key.StartsWith(DataPrefix, StringComparison.Ordinal);

    public static bool IsWatch(string key) => key.StartsWith(WatchPrefix, StringComparison.Ordinal);

    /// <summary>Whether it is a tag or a path.</summary>
    public static bool IsByHand(string key) => !IsData(key) && !IsWatch(key);

    public static bool IsRow(string key) =>
        IsData(key) && key.Contains('#', StringComparison.Ordinal) && !key.EndsWith(Unknown, StringComparison.Ordinal);

    /// <summary>The key of its table's unknown rows.</summary>
    public static string Widened(string rowKey) => rowKey[..(rowKey.LastIndexOf('#') + 1)] + Unknown;
}
