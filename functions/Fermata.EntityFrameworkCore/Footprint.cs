using Microsoft.EntityFrameworkCore.Metadata;

namespace Fermata.EntityFrameworkCore;

/// <summary>Where a value comes from: a parameter, a column of the query's own result, or else a constant as the database has it.</summary>
internal sealed record Operand(string? Parameter = null, int? Ordinal = null, object? Constant = null);

/// <param name="Table">The table.</param>
/// <param name="Conditions">Only rows that have one of these values, in each of these columns, matter.</param>
internal sealed record TableUse(ITable Table, Dictionary<IColumn, Operand[]> Conditions)
{
    public string Name { get; } = RowKeys.NameOf(Table.Name);

    public string Key { get; } = RowKeys.KeyOf(Table);
}

/// <summary>The tables that one SQL command reads, or the one that it writes.</summary>
/// <param name="Tables">Each time that one is named.</param>
/// <param name="HasUnknownTables">Whether it has a view, a function or raw SQL besides.</param>
internal sealed record Footprint(List<TableUse> Tables, bool HasUnknownTables)
{
    public static Footprint Unknown { get; } = new([], HasUnknownTables: true);

    /// <summary>Whether it deletes, and so may cascade.</summary>
    public bool Deletes { get; init; }

    /// <summary>The columns that it updates, each with its new value, or null for one that is worked out.</summary>
    public Dictionary<string, Operand?> Setters { get; init; } = [];

    /// <summary>Whether its result tells of its conditions only if it is read to the end.</summary>
    public bool NeedsAllRows { get; init; }

    /// <summary>The columns of its result that conditions refer to.</summary>
    public int[] Ordinals { get; } =
    [
        .. Tables
            .SelectMany(use => use.Conditions.Values)
            .SelectMany(operands => operands)
            .Select(operand => operand.Ordinal)
            .OfType<int>()
            .Distinct(),
    ];
}
