using Fermata.Freshness;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Migrations;

namespace Fermata.EntityFrameworkCore;

/// <summary>What the database itself changes when a row is deleted. EF Core sees only the dependents that it has loaded.</summary>
internal static class Cascades
{
    /// <param name="deletedFrom">The table.</param>
    /// <param name="valuesOf">Gives what the deleted rows had in a column, or null if that is not known.</param>
    /// <param name="written">Gets the dependents.</param>
    public static void Add(ITable deletedFrom, Func<IColumn, IEnumerable<object?>?> valuesOf, WriteSet written) =>
        Add(deletedFrom, valuesOf, written, []);

    private static void Add(
        ITable table,
        Func<IColumn, IEnumerable<object?>?> valuesOf,
        WriteSet written,
        HashSet<ITable> followed
    )
    {
        foreach (var constraint in table.ReferencingForeignKeyConstraints)
        {
            if (constraint.OnDeleteAction is ReferentialAction.NoAction or ReferentialAction.Restrict)
            {
                continue;
            }

            var deletes = constraint.OnDeleteAction == ReferentialAction.Cascade;
            var write = new TableWrite
            {
                Unmoved =
                [
                    .. constraint.Table.Columns.Except(deletes ? [] : constraint.Columns).Select(RowKeys.NameOf),
                ],
            };
            foreach (var (column, principal) in constraint.Columns.Zip(constraint.PrincipalColumns))
            {
                if (
                    constraint.OnDeleteAction != ReferentialAction.SetDefault
                    && valuesOf(principal) is { } values
                    && RowKeys.HashesOf(values) is { } hashes
                )
                {
                    write.Values[RowKeys.NameOf(column)] = hashes;
                }
            }

            written.Add(RowKeys.NameOf(constraint.Table.Name), write);
            if (deletes && followed.Add(constraint.Table))
            {
                Add(constraint.Table, _ => null, written, followed);
            }
        }
    }
}
