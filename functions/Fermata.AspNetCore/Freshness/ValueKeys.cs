using System.Security.Cryptography;
using System.Text;

namespace Fermata.Freshness;

/// <summary>
/// The key of a read that needs columns to have certain values: <c>db:posts.slug#1f0c93aa#tenantid#77b2d4e1,0a41c3f9</c>. A write
/// that matters to it has touched one of the values in each of those columns, so the narrowest condition decides.
/// </summary>
internal static class ValueKeys
{
    /// <summary>A value may be personal. The hash is short, so that many values share one.</summary>
    public static string Hash(string value) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(value)), 0, 4);

    public static string Of(string table, Dictionary<string, HashSet<string>> hashesByColumn)
    {
        var key = new StringBuilder(DataKeys.AnythingIn(table), 64);
        var separator = '.';
        foreach (var (column, hashes) in hashesByColumn)
        {
            key.Append(separator).Append(column).Append('#').AppendJoin(',', hashes);
            separator = '#';
        }

        return key.ToString();
    }

    /// <summary>The number of the latest write that may matter to a key of any kind.</summary>
    public static long LatestFor(string key, IReadOnlyDictionary<string, long> entries)
    {
        if (!DataKeys.IsOfColumn(key))
        {
            return entries.GetValueOrDefault(key);
        }

        var name = DataKeys.NameIn(key);
        var table = DataKeys.TableOf(name);
        var latest = long.MaxValue;
        foreach (var condition in name[(table.Length + 1)..].Split('#').Chunk(2))
        {
            var column = DataKeys.Column(table, condition[0]);
            var ofValues = condition[1].Split(',').Max(hash => entries.GetValueOrDefault(DataKeys.Row(column, hash)));
            var ofAny = Math.Max(entries.GetValueOrDefault(DataKeys.UnknownRowsOf(column)), Untold(column, entries));
            latest = Math.Min(latest, Math.Max(ofValues, ofAny));
        }

        return latest;
    }

    /// <summary>The number of the table's latest write if that has said nothing of the column, as one of 0.3.0 does. Else 0.</summary>
    public static long Untold(string column, IReadOnlyDictionary<string, long> entries)
    {
        var ofTable = entries.GetValueOrDefault(DataKeys.AnythingIn(DataKeys.TableOf(column)));
        return ofTable > entries.GetValueOrDefault(DataKeys.AnythingIn(column)) ? ofTable : 0;
    }
}
