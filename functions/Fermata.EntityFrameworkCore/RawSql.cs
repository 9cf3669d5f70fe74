using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Fermata.Diagnostics;
using Fermata.Freshness;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Fermata.EntityFrameworkCore;

/// <summary>SQL whose tables EF Core does not know. Its author may name them in a comment.</summary>
internal static partial class RawSql
{
    private const int MostWarnings = 100;

    private static readonly ConcurrentDictionary<int, bool> Warned = new();

    public static IEnumerable<string> TablesOf(string sql, DbContext context)
    {
        var comments = TablesComment().Matches(sql);
        if (comments.Count > 0)
        {
            var names = comments.SelectMany(comment =>
                comment
                    .Groups[1]
                    .Value.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            );
            return names.Select(RowKeys.NameOf);
        }

        if (Warned.Count < MostWarnings && Warned.TryAdd(sql.GetHashCode(StringComparison.Ordinal), true))
        {
            var logger = context.GetService<ILoggerFactory>().CreateLogger("Fermata.EntityFrameworkCore");
            LogEveryTable(logger, LogText.Of(sql[..Math.Min(sql.Length, 200)]));
        }

        return [DataKeys.EveryTable];
    }

    public static bool Writes(string sql) => Writing().IsMatch(sql);

    public static bool Deletes(string sql) => sql.Contains("DELETE", StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(@"--[ \t]*fermata-tables:([^\r\n]*)", RegexOptions.IgnoreCase)]
    private static partial Regex TablesComment();

    // Not as a name in quotes or after a dot, and not the lock of FOR UPDATE.
    [GeneratedRegex("""(?<!["'`.\[]|\b(FOR|KEY)\s+)\b(INSERT|UPDATE|DELETE|MERGE)\s""", RegexOptions.IgnoreCase)]
    private static partial Regex Writing();

    [LoggerMessage(
        810,
        LogLevel.Warning,
        "This has a view, a function or raw SQL, so it counts as every table. To name its tables, add the comment \"-- fermata-tables: Products, Prices\", for a query with TagWith(\"fermata-tables: …\"): {Sql}"
    )]
    private static partial void LogEveryTable(ILogger logger, string sql);
}
