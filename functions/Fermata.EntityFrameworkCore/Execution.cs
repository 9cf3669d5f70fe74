using System.Data.Common;
using Fermata.Freshness;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Fermata.EntityFrameworkCore;

/// <summary>A <see cref="Footprint"/> with the values of one execution. It leaves out the unknown tables.</summary>
internal sealed class Execution
{
    private readonly Footprint _footprint;
    private readonly Dictionary<string, object?> _parameters = [];

    public Execution(Footprint footprint, DbCommand command)
    {
        _footprint = footprint;
        if (footprint.Tables.Exists(use => use.Conditions.Count > 0) || footprint.Setters.Count > 0)
        {
            foreach (DbParameter parameter in command.Parameters)
            {
                _parameters[parameter.ParameterName.TrimStart('@', ':')] = parameter.Value;
            }
        }
    }

    /// <param name="results">The values that columns of the result have had, or null if they are not known.</param>
    public ReadSet Reads(Dictionary<int, HashSet<object>>? results)
    {
        var reads = new ReadSet();
        foreach (var use in _footprint.Tables)
        {
            var values = ValuesOf(use, results);
            if (RowsOf(use.Table, values) is { } rows)
            {
                reads.AddRows(use.Name, use.Key, rows);
            }
            else if (HashesOf(values) is { Count: > 0 } hashes)
            {
                reads.AddValues(use.Name, hashes);
            }
            else
            {
                reads.AddTable(use.Name);
            }
        }

        return reads;
    }

    /// <summary>All that <see cref="Reads"/> may come to depend on, whatever the result will hold.</summary>
    public IEnumerable<string> MayWatch() =>
        _footprint
            .Tables.Where(use =>
                use.Conditions.Values.Any(operands => operands.Any(operand => operand.Ordinal is not null))
            )
            .SelectMany(use =>
                use.Conditions.Keys.Select(column => DataKeys.Column(use.Name, RowKeys.NameOf(column)))
                    .Append(DataKeys.Key(use.Name, use.Key))
            );

    public WriteSet Writes()
    {
        var written = new WriteSet();
        foreach (var use in _footprint.Tables)
        {
            var before = ValuesOf(use, results: null);
            var both = WithNewValues(before);
            var unmoved = use.Table.Columns.Where(column =>
                column.ComputedColumnSql is null && !_footprint.Setters.ContainsKey(column.Name)
            );
            written.Add(
                use.Name,
                new()
                {
                    Key = use.Key,
                    Rows = RowsOf(use.Table, both),
                    Values = HashesOf(both),
                    Unmoved = [.. unmoved.Select(RowKeys.NameOf)],
                }
            );
            if (_footprint.Deletes)
            {
                Cascades.Add(use.Table, column => before.GetValueOrDefault(column), written);
            }
        }

        return written;
    }

    /// <summary>Null unless each column of the primary key is fixed, to few rows in all.</summary>
    private static HashSet<string>? RowsOf(ITable table, Dictionary<IColumn, List<object?>> values)
    {
        if (table.PrimaryKey is null || !values.ContainsKey(table.PrimaryKey.Columns[0]))
        {
            return null;
        }

        List<object?[]> keys =
        [
            [],
        ];
        foreach (var column in table.PrimaryKey.Columns)
        {
            if (!values.TryGetValue(column, out var parts) || keys.Count * parts.Count > ReadSet.MostRows)
            {
                return null;
            }

            keys = [.. keys.SelectMany(_ => parts, (key, part) => (object?[])[.. key, part])];
        }

        var rows = keys.Select(RowKeys.Of).ToHashSet();
        return rows.Contains(null) ? null : rows as HashSet<string>;
    }

    private static Dictionary<string, HashSet<string>> HashesOf(Dictionary<IColumn, List<object?>> values)
    {
        var hashes = new Dictionary<string, HashSet<string>>();
        foreach (var (column, ofColumn) in values)
        {
            if (RowKeys.HashesOf(ofColumn) is { } known)
            {
                hashes[RowKeys.NameOf(column)] = known;
            }
        }

        return hashes;
    }

    private Dictionary<IColumn, List<object?>> WithNewValues(Dictionary<IColumn, List<object?>> before)
    {
        var both = new Dictionary<IColumn, List<object?>>();
        foreach (var (column, values) in before.Where(condition => condition.Key.ComputedColumnSql is null))
        {
            if (!_footprint.Setters.TryGetValue(column.Name, out var setter))
            {
                both[column] = values;
            }
            else if (setter is not null && ValuesOf(setter, results: null) is { } after)
            {
                both[column] = [.. values, .. after];
            }
        }

        return both;
    }

    private Dictionary<IColumn, List<object?>> ValuesOf(TableUse use, Dictionary<int, HashSet<object>>? results)
    {
        var values = new Dictionary<IColumn, List<object?>>();
        foreach (var (column, operands) in use.Conditions)
        {
            if (ValuesOf(operands, results) is { } ofColumn)
            {
                values[column] = ofColumn;
            }
        }

        return values;
    }

    private List<object?>? ValuesOf(Operand[] operands, Dictionary<int, HashSet<object>>? results)
    {
        List<object?> values = [];
        foreach (var operand in operands)
        {
            if (ValuesOf(operand, results) is not { } ofOperand)
            {
                return null;
            }

            values.AddRange(ofOperand);
        }

        return values;
    }

    private object?[]? ValuesOf(Operand operand, Dictionary<int, HashSet<object>>? results)
    {
        if (operand.Ordinal is { } ordinal)
        {
            return results?[ordinal].ToArray();
        }

        if (operand.Parameter is null)
        {
            return [operand.Constant];
        }

        return _parameters.TryGetValue(operand.Parameter, out var value) ? [value] : null;
    }
}
