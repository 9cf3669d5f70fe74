using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Fermata.Tests.Support;

/// <summary>What the lab app's components fetch from. A test sets a key's value, counts its calls, or holds them back.</summary>
public sealed class Backend : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, Key> _keys = new();
    private readonly Lazy<Task<WebApplication>> _server;

    public Backend() =>
        _server = new(() => Servers.StartAsync(context => this[context.Request.Path.Value![1..]].AnswerAsync(context)));

    public Key this[string name] => _keys.GetOrAdd(name, _ => new());

    public async Task<string> UrlAsync() => (await _server.Value).Urls.First();

    public async ValueTask DisposeAsync()
    {
        if (_server.IsValueCreated)
        {
            await (await _server.Value).DisposeAsync();
        }
    }

    public sealed class Key
    {
        private readonly Lines _events = new();
        private TaskCompletionSource? _hold;
        private int _calls;

        public string Value { get; set; } = "";

        public bool Fails { get; set; }

        public int Calls => _calls;

        public string? Traceparent { get; private set; }

        public Key Hold()
        {
            _hold = new(TaskCreationOptions.RunContinuationsAsynchronously);
            return this;
        }

        public void Release() => _hold!.SetResult();

        public Task CalledAsync(int times = 1) => _events.WaitForAsync("called", times);

        public Task AbortedAsync() => _events.WaitForAsync("aborted");

        internal async Task AnswerAsync(HttpContext context)
        {
            // As it was when asked, like a real read.
            var value = Value;
            Traceparent = context.Request.Headers.TraceParent;
            Interlocked.Increment(ref _calls);
            _events.Add("called");
            await (_hold?.Task ?? Task.CompletedTask)
                .WaitAsync(context.RequestAborted)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (context.RequestAborted.IsCancellationRequested)
            {
                _events.Add("aborted");
                return;
            }

            context.Response.StatusCode = Fails ? 500 : 200;
            await context.Response.WriteAsync(value);
        }
    }
}
