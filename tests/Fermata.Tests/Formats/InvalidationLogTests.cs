using CsCheck;
using Fermata.Freshness;
using Fermata.Shells;

namespace Fermata.Tests.Formats;

[Trait("Needs", "Nothing")]
public sealed class InvalidationLogTests
{
    private static readonly Gen<string[]> Keys = Gen.Int[0, 15].Select(n => $"tag:\"楽{n}").Array[1, 4];

    [Fact]
    public void HoweverSmallItIsKept_NoStaleShellRevives_AndWithRoomNoFreshOneIsLost() =>
        Gen.Select(Keys.Array[1, 30], Keys, Gen.Int[1, 20])
            .ForAll(example =>
            {
                var (batches, shellKeys, room) = example;
                var log = InvalidationLog.Create();
                foreach (var batch in batches)
                {
                    log = InvalidationLog.Parse(log.With(batch, room).ToBytes())!;
                    Assert.InRange(log.Entries.Count, 1, room);
                    for (var seen = 0; seen <= log.Sequence; seen++)
                    {
                        var stale = batches[seen..(int)log.Sequence].Any(later => later.Intersect(shellKeys).Any());
                        var verdict = log.CauseSince(new(log.Epoch, seen), shellKeys) is not null;
                        Assert.True(room >= 16 || seen == log.Sequence ? verdict == stale : verdict || !stale);
                    }
                }
            });

    [Fact]
    public void AnyCutOfALog_IsNoLog() =>
        Gen.Select(Keys, Gen.Int.NonNegative)
            .ForAll(example =>
            {
                var bytes = InvalidationLog.Create().With(example.Item1).ToBytes();
                Assert.Null(InvalidationLog.Parse(bytes.AsSpan(0, example.Item2 % bytes.Length)));
            });

    [Fact]
    public void Version1Sample_StillOpens_AndJudgesTheSampleShell()
    {
        var log = InvalidationLog.Parse(
            File.ReadAllBytes(Path.Combine(ShellRecordTests.Version1, "invalidations.json"))
        )!;
        var shell = ShellRecord.Read(File.ReadAllBytes(Path.Combine(ShellRecordTests.Version1, "product.shell")));

        Assert.Equal(new Dictionary<string, long> { ["tag:products"] = 1, ["path:/cart"] = 2 }, log.Entries);
        Assert.Null(log.CauseSince(shell.Facts.Seen, shell.Keys));
        Assert.Equal(
            "tag:products",
            log.With(InvalidationKeys.Of(["Products"], [])).CauseSince(shell.Facts.Seen, shell.Keys)
        );
        Assert.Equal("epoch", InvalidationLog.Create().CauseSince(shell.Facts.Seen, shell.Keys));
    }
}
