using System.Data.Common;

namespace Fermata.EntityFrameworkCore;

/// <summary>Tells a statement that the database has refused from one whose answer was lost. Whatever is not known is in doubt.</summary>
internal static class DatabaseErrors
{
    // SQL's classes for bad data, constraints, rollbacks, syntax and rights, and PostgreSQL's for what a trigger raises.
    private static readonly string[] RefusingStates = ["22", "23", "40", "42", "44", "P0"];

    /// <summary><see cref="DbException.IsTransient"/> cannot tell: SQL Server's provider never sets it.</summary>
    public static bool IsRefusal(Exception exception)
    {
        if (exception is not DbException { IsTransient: false } error)
        {
            return false;
        }

        var type = error.GetType();
        return type.Name switch
        {
            // It runs in this process, so no answer can be lost.
            "SqliteException" => true,

            // The server's own errors have such a severity, and numbers above those of time-outs and of Azure's failovers.
            "SqlException" => type.GetProperty("Class")?.GetValue(error) is byte and >= 11 and <= 16
                && type.GetProperty("Number")?.GetValue(error) is int and (> 0 and < 40_000 or >= 50_000),
            _ => error.SqlState is { Length: 5 } state && state != "40003" && RefusingStates.Contains(state[..2]),
        };
    }
}
