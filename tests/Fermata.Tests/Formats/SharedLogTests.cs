using Fermata.Freshness;

namespace Fermata.Tests.Formats;

[Trait("Needs", "Nothing")]
public sealed class SharedLogTests
{
    [Fact]
    public void RowsOfOneTable_FoldIntoItsUnknownRows_AndRaiseNoFloor()
    {
        var log = InvalidationLog.Create().With(["watch:orders"]);
        var seen = log.Position;
        for (var batch = 0; batch < 50; batch++)
        {
            log = log.With(Enumerable.Range(0, 100).Select(_ => DataKeys.Row("orders", Guid.NewGuid().ToString("N"))));
        }

        Assert.InRange(log.ToBytes().Length, 1, 100_000);
        Assert.Null(log.CauseSince(seen, ["tag:other", "db:products#*", "db:products#1"]));
        Assert.Equal("db:orders#*", log.CauseSince(seen, ["db:orders#*"]));
    }

    [Fact]
    public void Backlog_ThatAnInstanceHasNotSeenYet_LeavesOtherRowsOfItsTableFresh()
    {
        var log = InvalidationLog.Create().With(["watch:orders"]);
        var seen = log.Position;

        log = log.With(Enumerable.Range(2, 1500).Select(id => $"db:orders#{id}"), settled: seen.Sequence);

        Assert.Null(log.CauseSince(seen, ["db:orders#*", "db:orders#1"]));
        Assert.Equal("db:orders#2", log.CauseSince(seen, ["db:orders#*", "db:orders#2"]));
    }

    [Fact]
    public void WrittenInTurnWithRelease2_NeitherLosesAnInvalidation()
    {
        var random = new Random(1);
        var log = InvalidationLog.Create();
        var lastWritten = new Dictionary<string, long>();
        for (var step = 0; step < 60; step++)
        {
            var isOld = random.Next(3) == 0;
            var kind = isOld || random.Next(2) == 0 ? "tag:" : $"db:table{random.Next(3)}#";
            var keys = Enumerable.Range(0, random.Next(1, 500)).Select(_ => kind + random.Next(5000)).ToList();
            log = InvalidationLog.Parse(
                (isOld ? WithAsRelease2(log, keys) : log.With(keys, settled: random.Next(step + 1))).ToBytes()
            )!;
            keys.ForEach(key => lastWritten[key] = log.Sequence);

            // Release 2 judges a tag by the same rule.
            Assert.DoesNotContain(lastWritten, written =>
                log.CauseSince(
                    new(log.Epoch, written.Value - 1),
                    DataKeys.IsRow(written.Key) ? [written.Key, DataKeys.Widened(written.Key)] : [written.Key]
                )
                    is null
            );
        }
    }

    /// <summary>It knows no kinds of key, and drops the oldest of any.</summary>
    private static InvalidationLog WithAsRelease2(InvalidationLog log, List<string> keys)
    {
        var entries = new Dictionary<string, long>(log.Entries);
        keys.ForEach(key => entries[key] = log.Sequence + 1);
        var dropped = entries.OrderBy(entry => entry.Value).Take(entries.Count - 2000).ToList();
        var floor = dropped.Select(entry => entry.Value).Append(log.Floor).Max();
        return new(1, log.Epoch, log.Sequence + 1, floor, entries.Except(dropped).ToDictionary());
    }
}
