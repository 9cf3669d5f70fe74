using Fermata.Freshness;
using Fermata.Live;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.Extensions.Logging.Abstractions;

namespace Fermata.Tests.Live;

[Trait("Needs", "Nothing")]
public sealed class SubscriptionTests
{
    private readonly LiveTokens _tokens = new(
        new(() => new EphemeralDataProtectionProvider()),
        NullLogger<LiveTokens>.Instance
    );

    [Theory]
    [InlineData(3, 3, 2)]
    [InlineData(900, 3, 2)]
    [InlineData(3, 900, 2)]
    [InlineData(900, 900, 900)]
    public void HoweverManyKeys_TheTokenFits_ComesBackWhole_AndMissesNoChange(int rows, int tags, int tables)
    {
        var random = new Random(rows + tags + tables);
        List<string[]> writes =
        [
            .. Enumerable
                .Range(0, rows)
                .Select(row => (string[])[$"db:table{row % tables}#{row}", $"db:table{row % tables}"]),
            .. Enumerable.Range(0, tags).Select(tag => (string[])[$"tag:é-{random.Next()}-{tag}"]),
        ];
        var log = InvalidationLog.Create();
        var written = new Subscription(
            log.Position,
            Subscription.Fit(writes.Select(keys => keys[0])),
            DateTimeOffset.UnixEpoch
        );

        var token = _tokens.Write(written)!;
        var read = _tokens.Read(System.Text.Encoding.UTF8.GetBytes(token))!;

        Assert.InRange(token.Length, 300, LiveTokens.LongestToken);
        Assert.Equal(written.Keys, read.Keys);
        Assert.False(read.HasChangedIn(log));
        Assert.All(writes, keys => Assert.True(read.HasChangedIn(log.With(keys)), keys[0]));
    }

    [Fact]
    public void LogDropsOldEntries_OnlyATabThatHasNotAskedMeanwhileIsRefreshed()
    {
        var log = InvalidationLog.Create();
        var hidden = new Subscription(log.Position, ["tag:mine"], DateTimeOffset.MaxValue);
        var asking = hidden;
        for (var write = 0; write < 10; write++)
        {
            log = log.With([$"tag:{write}"], maxEntries: 3);
            Assert.False(asking.HasChangedIn(log));
            asking = asking.AdvancedTo(log);
        }

        Assert.True(hidden.HasChangedIn(log));
        Assert.True(asking.HasChangedIn(InvalidationLog.Create()));
    }
}
