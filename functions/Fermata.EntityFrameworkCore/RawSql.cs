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
            return [.. names.Select(RowKeys.NameOf).SelectMany(name => Checked(name, context))];
        }

        if (LoggerIfNew(sql, context) is { } logger)
        {
            LogEveryTable(logger, LogText.Of(sql[..Math.Min(sql.Length, 200)]));
        }

        return [DataKeys.EveryTable];
    }

    /// <summary>Filling a table variable or a temporary table is part of a read.</summary>
    public static bool Writes(string sql)
    {
        var code = CommentsAndText().Replace(sql, " ");
        var temporary = TemporaryTable()
            .Matches(code)
            .Select(match => RowKeys.NameOf(match.Groups["name"].Value))
            .ToList();
        return Writing()
            .Matches(code)
            .Select(match => match.Groups["target"].Value)
            .Any(target =>
                target.TrimStart('[') is not ['@' or '#', ..] && !temporary.Contains(RowKeys.NameOf(target))
            );
    }

    public static bool Deletes(string sql) => sql.Contains("DELETE", StringComparison.OrdinalIgnoreCase);

    /// <summary>A name that the model lacks may be a slip. If it is an entity's, that entity's tables count too.</summary>
    private static IEnumerable<string> Checked(string name, DbContext context)
    {
        if (
            name == DataKeys.EveryTable
            || context.Model.GetRelationalModel().Tables.Any(table => RowKeys.NameOf(table.Name) == name)
        )
        {
            return [name];
        }

        if (LoggerIfNew(name, context) is { } logger)
        {
            LogUnknownTable(logger, LogText.Of(name), context.GetType().Name);
        }

        var entities = context.Model.GetEntityTypes().Where(entity => RowKeys.NameOf(entity.ShortName()) == name);
        return
        [
            name,
            .. entities
                .SelectMany(entity => entity.GetTableMappings())
                .Select(mapping => RowKeys.NameOf(mapping.Table.Name)),
        ];
    }

    private static ILogger? LoggerIfNew(string subject, DbContext context) =>
        Warned.Count < MostWarnings && Warned.TryAdd(subject.GetHashCode(StringComparison.Ordinal), true)
            ? context.GetService<ILoggerFactory>().CreateLogger("Fermata.EntityFrameworkCore")
            : null;

    [GeneratedRegex(@"--[^\r\n]*|/\*.*?\*/|'[^']*'", RegexOptions.Singleline)]
    private static partial Regex CommentsAndText();

    [GeneratedRegex(
        @"\bCREATE\s+TEMP(ORARY)?\s+TABLE\s+(IF\s+NOT\s+EXISTS\s+)?(?<name>[^\s(]+)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TemporaryTable();

    [LoggerMessage(
        811,
        LogLevel.Warning,
        "A fermata-tables comment names {Table}, which is no table of {Context}. If that is a slip, writes to the real table go unnoticed. Give its name in the database."
    )]
    private static partial void LogUnknownTable(ILogger logger, string table, string context);

    [GeneratedRegex(@"--[ \t]*fermata-tables:([^\r\n]*)", RegexOptions.IgnoreCase)]
    private static partial Regex TablesComment();

    // Not as a name in quotes or after a dot, and not the lock of FOR UPDATE. After THEN, it is the MERGE that names the table.
    [GeneratedRegex(
        """(?<!["`.\[@#]|\b(FOR|KEY|THEN|DO)\s+)\b(?>(INSERT|MERGE)(\s+INTO)?|DELETE(\s+FROM)?|UPDATE|INTO)\s+(?<target>[^\s(;]+)""",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Writing();

    [LoggerMessage(
        810,
        LogLevel.Warning,
        "This has a view, a function or raw SQL, so it counts as every table. To name its tables, add the comment \"-- fermata-tables: Products, Prices\", for a query with TagWith(\"fermata-tables: …\"): {Sql}"
    )]
    private static partial void LogEveryTable(ILogger logger, string sql);
}
