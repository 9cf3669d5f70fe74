using Fermata.Bundles;
using Fermata.Freshness;
using Fermata.Http;
using Fermata.Shells;

namespace Fermata.Tests.Shells;

/// <summary>Drives one page through random writes, failures, outages and visits, on a clock of its own.</summary>
[Trait("Needs", "Nothing")]
public sealed class ShellDecisionTests
{
    [Fact]
    public void RandomLives_KeepEachPromiseOfTheManual_AndTakeEveryStep()
    {
        var taken = new HashSet<ShellStep>();
        foreach (var seed in Enumerable.Range(1, 200))
        {
            var life = new Life(new(seed));
            for (var turn = 0; turn < 600; turn++)
            {
                life.Turn();
            }

            taken.UnionWith(life.Taken);
        }

        Assert.Equal(Enum.GetValues<ShellStep>(), taken.Order());
    }

    private sealed class Life(Random random)
    {
        private const string Tag = "tag:prices";
        private const string Row = "db:products#7";
        private const double Revalidate = 20;
        private static readonly TimeSpan LongestRender = TimeSpan.FromSeconds(0.6);
        private static readonly PageRoute Route = new("/", true, Revalidate, false, null);

        private readonly UnpublishedWrites _unpublished = new();
        private readonly List<Visit> _waiting = [];
        private readonly List<DateTimeOffset> _writes = [];
        private readonly List<DateTimeOffset> _tags = [];
        private DateTimeOffset _now = DateTimeOffset.UnixEpoch;
        private InvalidationLog _log = InvalidationLog.Create();
        private ShellState? _state;
        private Render? _render;
        private (DateTimeOffset At, int Count)? _failure;
        private bool _hasUnpublished;
        private bool _fails;
        private bool _isDown;

        public HashSet<ShellStep> Taken { get; } = [];

        private Moment Moment => new(_now, _log, _unpublished, _isDown, TimeSpan.FromMinutes(10));

        public void Turn()
        {
            var until = _now.AddMilliseconds(random.Next(40) == 0 ? random.Next(30_000) : random.Next(1, 200));
            while (_render?.Ends <= until)
            {
                _now = _render.Ends;
                FinishRender();
            }

            _now = until.AddTicks(1);
            Action[] events = [Write, WriteAndVisit, Publish, Publish, Invalidate, InvalidateOther, ChangeWeather];
            (random.Next(2) == 0 ? random.GetItems(events, 1)[0] : () => Arrive(seen: 0))();
        }

        private void ChangeWeather() => (_fails, _isDown) = (random.Next(6) == 0, random.Next(6) == 0);

        private void Write()
        {
            _writes.Add(_now);
            _unpublished.Add([Row], _now);
            _hasUnpublished = true;
        }

        private void WriteAndVisit()
        {
            Write();
            Publish();
            _now = _now.AddTicks(1);
            Arrive(seen: _isDown ? _log.Sequence + 1 : _log.Sequence);
        }

        private void Publish()
        {
            if (_hasUnpublished && Append(Row))
            {
                _unpublished.Forget(_now);
                _hasUnpublished = false;
            }
        }

        private void Invalidate()
        {
            if (random.Next(4) == 0 && Append(Tag))
            {
                _tags.Add(_now);
            }
        }

        private void InvalidateOther() => Append($"tag:{random.Next(50)}");

        private bool Append(string key)
        {
            if (!_isDown)
            {
                _log = _log.With([key]);
                _state = _state?.AfterPoll(_log);
            }

            return !_isDown;
        }

        private void Arrive(long seen)
        {
            var visit = new Visit(seen, Moment);
            if (_state is null)
            {
                Wait(visit);
                return;
            }

            var (step, _) = ShellDecision.For(_state, _render?.IsFleeting == true, Route, seen, Moment);
            Taken.Add(step);
            CheckStep(step, _state.Shell);
            if (step == ShellStep.Wait)
            {
                Wait(visit);
                return;
            }

            CheckSent(visit, _state.Shell);
            if (step is not (ShellStep.Send or ShellStep.SendOld))
            {
                BeginRender(isFleeting: step == ShellStep.SendAndKeepUp);
            }
        }

        private void CheckStep(ShellStep step, Shell shell)
        {
            var made = shell.Facts.Made;
            var hasChanged = _writes.Concat(_tags).Any(time => time >= made);
            var isOld = (_now - made).TotalSeconds > Revalidate;
            Assert.True(
                step != ShellStep.Send || !(hasChanged || isOld),
                "A hit lacks nothing, and is within its age."
            );
            Assert.True(
                step < ShellStep.WaitBriefly || _log.Sequence > shell.Facts.Seen.Sequence || hasChanged,
                "Nobody waits for an age or an outage."
            );
            if (_failure is not var (failedAt, count))
            {
                Assert.True(
                    !isOld || step != ShellStep.SendOld || _render is not null,
                    "A visit after the age begins a refresh."
                );
                return;
            }

            var isBackingOff = (_now - failedAt).TotalSeconds < Math.Min(Math.Pow(2, count - 1), 60);
            Assert.True(step != ShellStep.Wait, "After a failure, the last good shell is sent.");
            Assert.True(
                step != (isBackingOff ? ShellStep.SendAndRefresh : ShellStep.SendOld),
                "Tries back off from 1 s to a minute."
            );
        }

        private void CheckSent(Visit visit, Shell shell)
        {
            if (_failure is not null)
            {
                return;
            }

            var arrived = visit.Moment.Now;
            var missed = _writes.FindAll(time => time >= shell.Facts.Made && time < arrived);
            Assert.False(_tags.Exists(time => time >= shell.Facts.Made && time < arrived), "A tag holds at once.");
            Assert.False(visit.Seen > 0 && missed.Count > 0, "A writer sees their write.");
            Assert.True(
                missed.TrueForAll(time => arrived - time <= TimeSpan.FromSeconds(2) + (2 * LongestRender)),
                "Others see it within 2 s and two renders."
            );
        }

        private void Wait(Visit visit)
        {
            _waiting.Add(visit);
            BeginRender(isFleeting: false);
        }

        private void BeginRender(bool isFleeting)
        {
            var facts = new ShellFacts(
                "",
                "",
                "/",
                "/",
                false,
                ["prices"],
                "",
                null,
                _now,
                _log.Position,
                Data: new([Row], [])
            );
            var shell = new Shell(facts, GzipPrefix.Empty, [], GzipPrefix.Empty, []);
            _render ??= new(shell, _now + (LongestRender * random.NextDouble()) + TimeSpan.FromTicks(2), isFleeting);
        }

        private void FinishRender()
        {
            var (shell, _, isFleeting) = _render!;
            var waited = _waiting.ToList();
            _render = null;
            _waiting.Clear();
            if (_fails)
            {
                _state = _state?.AfterFailure(shell.Facts.Seen, _now);
                _failure = _state is null ? null : (_now, (_failure?.Count ?? 0) + 1);
                return;
            }

            (_state, _failure) = (new(shell, _now, isFleeting), null);
            foreach (var visit in waited)
            {
                if (
                    !visit.HasRetried
                    && ShellDecision.BeganTooSoon(new(shell, null, CacheResult.Miss), visit.Seen, visit.Moment)
                )
                {
                    Wait(visit with { HasRetried = true });
                    continue;
                }

                CheckSent(visit, shell);
            }
        }
    }

    private sealed record Visit(long Seen, Moment Moment, bool HasRetried = false);

    private sealed record Render(Shell Shell, DateTimeOffset Ends, bool IsFleeting);
}
