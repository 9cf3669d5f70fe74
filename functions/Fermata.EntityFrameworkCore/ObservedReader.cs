using System.Collections;
using System.Collections.ObjectModel;
using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using Fermata.Freshness;

namespace Fermata.EntityFrameworkCore;

/// <summary>Passes a shell's result on, and notes the values of the columns that its joins lead from.</summary>
/// <param name="reader">The provider's.</param>
/// <param name="footprint">Of its query.</param>
/// <param name="done">Gets them when it is closed, or null if they are too many or not all were read.</param>
[SuppressMessage("Design", "CA1010", Justification = "The base class decides what it enumerates.")]
internal sealed class ObservedReader(
    DbDataReader reader,
    Footprint footprint,
    Action<Dictionary<int, HashSet<object>>?> done
) : DbDataReader, IDbColumnSchemaGenerator
{
    private Dictionary<int, HashSet<object>>? _values = footprint.Ordinals.ToDictionary(
        ordinal => ordinal,
        _ => new HashSet<object>()
    );
    private bool _isAtEnd;
    private bool _isDone;

    public override int Depth => reader.Depth;

    public override int FieldCount => reader.FieldCount;

    public override bool HasRows => reader.HasRows;

    public override bool IsClosed => reader.IsClosed;

    public override int RecordsAffected => reader.RecordsAffected;

    public override object this[int ordinal] => reader[ordinal];

    public override object this[string name] => reader[name];

    public override bool Read() => Note(reader.Read());

    public override async Task<bool> ReadAsync(CancellationToken cancellationToken) =>
        Note(await reader.ReadAsync(cancellationToken).ConfigureAwait(false));

    public override void Close()
    {
        Finish();
        reader.Close();
    }

    public override Task CloseAsync()
    {
        Finish();
        return reader.CloseAsync();
    }

    public override async ValueTask DisposeAsync()
    {
        Finish();
        await reader.DisposeAsync().ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
    }

    public override bool NextResult() => reader.NextResult();

    public override Task<bool> NextResultAsync(CancellationToken cancellationToken) =>
        reader.NextResultAsync(cancellationToken);

    public override T GetFieldValue<T>(int ordinal) => reader.GetFieldValue<T>(ordinal);

    public override bool GetBoolean(int ordinal) => reader.GetBoolean(ordinal);

    public override byte GetByte(int ordinal) => reader.GetByte(ordinal);

    public override char GetChar(int ordinal) => reader.GetChar(ordinal);

    public override string GetDataTypeName(int ordinal) => reader.GetDataTypeName(ordinal);

    public override DateTime GetDateTime(int ordinal) => reader.GetDateTime(ordinal);

    public override decimal GetDecimal(int ordinal) => reader.GetDecimal(ordinal);

    public override double GetDouble(int ordinal) => reader.GetDouble(ordinal);

    public override Type GetFieldType(int ordinal) => reader.GetFieldType(ordinal);

    public override float GetFloat(int ordinal) => reader.GetFloat(ordinal);

    public override Guid GetGuid(int ordinal) => reader.GetGuid(ordinal);

    public override short GetInt16(int ordinal) => reader.GetInt16(ordinal);

    public override int GetInt32(int ordinal) => reader.GetInt32(ordinal);

    public override long GetInt64(int ordinal) => reader.GetInt64(ordinal);

    public override string GetName(int ordinal) => reader.GetName(ordinal);

    public override string GetString(int ordinal) => reader.GetString(ordinal);

    public override object GetValue(int ordinal) => reader.GetValue(ordinal);

    public override long GetBytes(int ordinal, long dataOffset, byte[]? buffer, int bufferOffset, int length) =>
        reader.GetBytes(ordinal, dataOffset, buffer, bufferOffset, length);

    public override long GetChars(int ordinal, long dataOffset, char[]? buffer, int bufferOffset, int length) =>
        reader.GetChars(ordinal, dataOffset, buffer, bufferOffset, length);

    public override int GetOrdinal(string name) => reader.GetOrdinal(name);

    public override int GetValues(object[] values) => reader.GetValues(values);

    public override bool IsDBNull(int ordinal) => reader.IsDBNull(ordinal);

    public override IEnumerator GetEnumerator() => new DbEnumerator(this);

    public override DataTable? GetSchemaTable() => reader.GetSchemaTable();

    public ReadOnlyCollection<DbColumn> GetColumnSchema() => reader.GetColumnSchema();

    protected override void Dispose(bool disposing)
    {
        Finish();
        reader.Dispose();
        base.Dispose(disposing);
    }

    private bool Note(bool hasRow)
    {
        _isAtEnd |= !hasRow;
        foreach (var (ordinal, values) in hasRow ? _values ?? [] : [])
        {
            if (!reader.IsDBNull(ordinal) && values.Add(reader.GetValue(ordinal)) && values.Count > ReadSet.MostRows)
            {
                _values = null;
            }
        }

        return hasRow;
    }

    private void Finish()
    {
        if (!Interlocked.Exchange(ref _isDone, true))
        {
            done(_isAtEnd || !footprint.NeedsAllRows ? _values : null);
        }
    }
}
