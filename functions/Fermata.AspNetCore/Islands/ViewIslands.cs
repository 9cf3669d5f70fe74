using System.Diagnostics;
using Fermata.Configuration;
using Fermata.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;

namespace Fermata.Islands;

/// <summary>
/// The islands of one request, which Node renders together and under one deadline. That is awaited at the end of the view's body
/// element. Where a view has none, or a cache takes its markup sooner, the thread that writes an island has to wait for it.
/// </summary>
internal sealed class ViewIslands
{
    // So many threads may come to wait. Any further view awaits each island at its tag.
    private const int MostDeferring = 64;

    private static int _deferring;

    private readonly HttpContext _context;
    private readonly IslandRenderer _renderer;
    private List<PlacedIsland> _waiting = [];
    private TimeSpan _patience;
    private bool _isDeferring;

    private ViewIslands(HttpContext context, IslandRenderer renderer, FermataOptions options)
    {
        _context = context;
        _renderer = renderer;
        _patience = renderer.LongestWait;
        PathBase = Front.OwnPathBaseOf(context.Request, options);

        // A view has the request's path base in any case, so an app with only islands needs no setting for it.
        Files = new(options.PathBase.Length > 0 ? options.PathBase : PathBase ?? "");

        // A view that throws never writes its islands.
        context.Response.OnCompleted(view => Task.FromResult(((ViewIslands)view).StopDeferring()), this);
    }

    public IslandFiles Files { get; }

    /// <summary>Null if it is the setting's.</summary>
    public string? PathBase { get; }

    public static ViewIslands? Find(HttpContext context) => context.Items[typeof(ViewIslands)] as ViewIslands;

    public static ViewIslands Of(HttpContext context, IslandRenderer renderer) =>
        (ViewIslands)(context.Items[typeof(ViewIslands)] ??= new ViewIslands(context, renderer, renderer.Options));

    public Task AddAsync(PlacedIsland island)
    {
        _waiting.Add(island);
        if (!_isDeferring)
        {
            _isDeferring = true;
            return Interlocked.Increment(ref _deferring) > MostDeferring ? RenderAsync() : Task.CompletedTask;
        }

        return Task.CompletedTask;
    }

    /// <summary>Renders those that wait. Once the view's patience is used up, they are left to the browser.</summary>
    public async Task RenderAsync()
    {
        StopDeferring();
        if (_waiting.Count == 0 || _patience <= TimeSpan.Zero)
        {
            return;
        }

        var islands = _waiting;
        var began = Stopwatch.GetTimestamp();
        _waiting = [];
        var isAnswered = await _renderer.RenderAsync(islands, PathBase, _patience, _context.RequestAborted);
        _patience = isAnswered ? _patience - Stopwatch.GetElapsedTime(began) : TimeSpan.Zero;
    }

    /// <summary>To be called before an island is written, which cannot be asynchronous.</summary>
    public void Finish(TextWriter writer)
    {
        // After FlushAsync, and as a view component's result, markup has no buffer in front of the response.
        if (writer is HttpResponseStreamWriter)
        {
            _context.Features.Get<IHttpBodyControlFeature>()?.AllowSynchronousIO = true;
        }
        if (_waiting.Count == 0)
        {
            return;
        }

        Interlocked.Increment(ref _deferring);
        try
        {
            RenderAsync().GetAwaiter().GetResult();
        }
        finally
        {
            Interlocked.Decrement(ref _deferring);
        }
    }

    private int StopDeferring() =>
        Interlocked.Exchange(ref _isDeferring, false) ? Interlocked.Decrement(ref _deferring) : 0;
}
