using Fermata.Freshness;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Update;

namespace Fermata.EntityFrameworkCore;

/// <summary>Works out the rows that one SaveChanges has written, with their old and new values in the columns that shells read by.</summary>
internal sealed class SavedRows(LoadedRows loaded, InvalidationLog? log)
{
    private readonly WriteSet _written = new();

    public WriteSet Of(IList<IUpdateEntry> entries)
    {
        if (entries.Any(entry => !entry.EntityType.GetTableMappings().Any()))
        {
            // Stored procedures write it.
            _written.Add(DataKeys.EveryTable, new());
        }

        // An owner and what it owns may share a row. Rows whose key cannot be told stay apart.
        var rows = entries
            .SelectMany(entry => entry.EntityType.GetTableMappings(), (entry, mapping) => (Entry: entry, mapping.Table))
            .GroupBy(part => (part.Table, Key: KeyOf(part.Table, part.Entry)), part => part.Entry);
        foreach (var row in rows)
        {
            var (table, key) = row.Key;
            var owners = row.Count(entry => !SharesItsOwnersRow(entry.EntityType, table));
            foreach (
                var parts in key is null || owners > 1
                    ? row.Chunk(1)
                    :
                    [
                        [.. row],
                    ]
            )
            {
                Add(table, key, parts);
            }
        }

        return _written;
    }

    private static string? KeyOf(ITable table, IUpdateEntry entry) =>
        table.PrimaryKey is { } key ? RowKeys.Of(key.Columns.Select(column => KeyValueOf(column, entry))) : null;

    private static bool SharesItsOwnersRow(IEntityType type, ITable table) =>
        type.IsMappedToJson() || table.GetRowInternalForeignKeys(type).Any();

    private static object? KeyValueOf(IColumn column, IUpdateEntry entry)
    {
        // An entity in a JSON column maps no column of the key, but has its owner's key in its own.
        var mapped = column.PropertyMappings.Select(mapping => mapping.Property);
        var property = column.FindColumnMapping(entry.EntityType)?.Property
            ?? entry
                .EntityType.FindPrimaryKey()
                ?.Properties.FirstOrDefault(own => own.GetPrincipals().Intersect(mapped).Any());
        return property is null || entry.HasTemporaryValue(property)
            ? null
            : Stored(entry.GetCurrentValue(property), property);
    }

    private static object? Stored(object? value, IProperty property) =>
        RowKeys.AsStored(value, property.GetTypeMapping());

    private static IEnumerable<object?>? KeyValuesOf(IColumn column, IUpdateEntry entry) =>
        column.Table.PrimaryKey?.Columns.Contains(column) == true && KeyValueOf(column, entry) is { } value
            ? [value]
            : null;

    private void Add(ITable table, string? key, IUpdateEntry[] parts)
    {
        var name = RowKeys.NameOf(table.Name);
        var write = new TableWrite { Key = RowKeys.KeyOf(table), Rows = key is null ? null : [key] };

        // One that replaces a deleted entity with the same key is saved as an update.
        var isInsert =
            parts.All(entry => entry is { EntityState: EntityState.Added, SharedIdentityEntry: null })
            && parts.Any(entry => !SharesItsOwnersRow(entry.EntityType, table));
        foreach (var watched in log?.WatchedIn(name).Where(watched => !DataKeys.IsKey(watched)) ?? [])
        {
            if (
                table.Columns.FirstOrDefault(column => DataKeys.Column(name, RowKeys.NameOf(column)) == watched) is
                { } column
            )
            {
                AddColumn(write, column, parts, isInsert);
            }
        }

        _written.Add(name, write);

        // An owned entity that is replaced or removed leaves its owner's row where it is.
        foreach (
            var entry in parts.Where(entry =>
                entry.EntityState == EntityState.Deleted && !SharesItsOwnersRow(entry.EntityType, table)
            )
        )
        {
            Cascades.Add(table, column => KeyValuesOf(column, entry), _written);
        }
    }

    private void AddColumn(TableWrite write, IColumn column, IUpdateEntry[] parts, bool isInsert)
    {
        var name = RowKeys.NameOf(column);
        var entry = Array.Find(parts, part => column.FindColumnMapping(part.EntityType) is not null);
        if (entry is null)
        {
            // Another entity in the row maps it. A complex type's columns belong to this one, and may have changed.
            var isOfOther = column.PropertyMappings.All(mapping => mapping.Property.DeclaringType is IEntityType);
            write.Unmoved.UnionWith(isOfOther && column.ComputedColumnSql is null ? [name] : []);
            return;
        }

        var property = column.FindColumnMapping(entry.EntityType)!.Property;
        var now = Stored(entry.GetCurrentValue(property), property);
        var hasNoOther = isInsert || column.Table.PrimaryKey?.Columns.Contains(column) == true;
        var isTrusted = !hasNoOther && IsTrusted(entry);
        var before = isTrusted ? Stored(entry.GetOriginalValue(property), property) : now;
        var isSet =
            entry.EntityState == EntityState.Added
            || entry.IsModified(property)
            || column.ComputedColumnSql is not null;
        if (hasNoOther || !isSet || (isTrusted && Equals(before, now)))
        {
            write.Unmoved.Add(name);
        }

        // A value is still temporary after a save whose answer was lost.
        if (
            (hasNoOther || isTrusted)
            && !entry.HasTemporaryValue(property)
            && RowKeys.HashesOf([before, now]) is { } hashes
        )
        {
            write.Values[name] = hashes;
            write.Loaded = isTrusted ? loaded.Position : write.Loaded;
        }
    }

    /// <summary>Entities that report their own changes keep no original values.</summary>
    private bool IsTrusted(IUpdateEntry entry) =>
        entry.EntityType.GetChangeTrackingStrategy() != ChangeTrackingStrategy.ChangingAndChangedNotifications
        && entry.SharedIdentityEntry is null
        && loaded.Contains(entry.ToEntityEntry().Entity);
}
