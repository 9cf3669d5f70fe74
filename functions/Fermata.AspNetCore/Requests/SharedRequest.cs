using System.Security.Claims;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Mvc.ViewFeatures;

namespace Fermata.Requests;

/// <summary>A visitor's request, as the calls of one render or action see it: whatever a controller would find there.</summary>
internal sealed class SharedRequest
{
    private readonly RequestCopy _copy;
    private readonly AppFeatures _features;
    private readonly ClaimsPrincipal _user;
    private readonly KeyValuePair<object, object?>[] _items;
    private readonly Action<IServiceProvider, IServiceProvider>? _prepare;
    private readonly IServiceProvider _requestScope;
    private readonly ActionResponse? _response;
    private readonly SharedTempData? _tempData;
    private readonly ActionResponse? _tempDataWay;
    private readonly bool _hasOtherCookies;
    private readonly Lock _lock = new();

    // Those that calls have set. Middleware gets them afterwards, and later calls if they share a scope.
    private Dictionary<object, object?>? _newItems;

    /// <param name="context">A request that is at its endpoint.</param>
    /// <param name="cookie">Takes the place of the Cookie header, where the response changes it.</param>
    /// <param name="isAction">Only then may its calls change the response.</param>
    /// <param name="prepare">Copies the request's scoped state into a call's scope.</param>
    public SharedRequest(
        HttpContext context,
        string? cookie,
        bool isAction,
        Action<IServiceProvider, IServiceProvider>? prepare
    )
    {
        _copy = new(context, cookie);
        _features = new(context.Features);
        _user = context.User;
        _items = [.. context.Items];
        _prepare = prepare;
        _requestScope = context.RequestServices;
        _hasOtherCookies = cookie is not null;
        ScopedState = prepare is null ? ScopeState.FindIn(_requestScope) : null;
        if (isAction)
        {
            _tempDataWay = _response = new(context);
            _tempData = SharedTempData.Of(context);
        }
        else if (context.Items[typeof(SharedTempData)] is SharedTempData { ForHoles: not null } waiting)
        {
            _tempDataWay = new(context);
            _tempData = waiting;
        }
    }

    /// <summary>Holds the request's ambient values: its culture, its logging scopes and each AsyncLocal.</summary>
    public ExecutionContext? Flow { get; } = ExecutionContext.Capture();

    /// <summary>A service that middleware has used. If there is one, calls take turns in the request's own scope.</summary>
    public Type? ScopedState { get; }

    /// <summary>Whether calls use something that ends with the request, or that the server gives to its next visitor.</summary>
    public bool MustOutlastCalls => ScopedState is not null || _prepare is not null || _features.NeedRequest;

    public bool HasChangedSession => _features.HasChangedSession;

    /// <summary>Runs one call, with a context of its own that is also the ambient one.</summary>
    public async Task RunAsync(IServiceScopeFactory scopes, Func<HttpContext, Task> call)
    {
        if (ScopedState is not null)
        {
            var authenticatesAnew = _hasOtherCookies && _response is null;
            await RunInAsync(authenticatesAnew ? WithAuthentication.Afresh(_requestScope) : _requestScope, call);
            return;
        }

        await using var scope = scopes.CreateAsyncScope();
        await RunInAsync(scope.ServiceProvider, call);
    }

    /// <summary>To be called from the request's own flow. After it, no call can reach the response.</summary>
    public async Task CloseAsync(HttpContext context)
    {
        await (_tempDataWay?.CloseAsync() ?? Task.CompletedTask);

        lock (_lock)
        {
            foreach (var (key, value) in _newItems ?? [])
            {
                context.Items[key] = value;
            }
        }
    }

    private async Task RunInAsync(IServiceProvider scope, Func<HttpContext, Task> call)
    {
        var response = new CallResponse { Headers = new HeaderDictionary { IsReadOnly = _response is null } };
        var context = NewContext(response, scope);
        var tempData = _tempData?.AddTo(context, _tempDataWay!);
        AmbientContext.Set(context);
        try
        {
            Prepare(scope);
            await call(context);
        }
        finally
        {
            NoteItems(context);
            await RespondAsync(response, tempData);
            await response.CompleteAsync();
        }
    }

    private DefaultHttpContext NewContext(CallResponse response, IServiceProvider scope)
    {
        var services = _response is null
            ? scope
            : new WithAuthentication(scope, () => new ActionAuthentication(_response, scope));
        var context = _copy.NewContext(response, services);
        _features.AddTo(context.Features);
        context.Features.Set<IResponseCookiesFeature>(_response);
        context.User = _user;
        var items = ScopedState is null ? _items : _items.Concat(_newItems ?? []);
        foreach (var (key, value) in items)
        {
            context.Items[key] = value;
        }

        return context;
    }

    private void Prepare(IServiceProvider scope)
    {
        lock (_lock)
        {
            _prepare?.Invoke(_requestScope, scope);
        }
    }

    private void NoteItems(HttpContext context)
    {
        foreach (var item in context.Items)
        {
            if (item.Value is not ITempDataDictionary && !_items.Contains(item))
            {
                lock (_lock)
                {
                    _newItems ??= [];
                    _newItems[item.Key] = item.Value;
                }
            }
        }
    }

    /// <summary>A hole's response has left already, so its callbacks have nothing to add to.</summary>
    private async Task RespondAsync(CallResponse response, ITempDataDictionary? tempData)
    {
        if (_response is null)
        {
            tempData?.Save();
            return;
        }

        await response.StartAsync();
        tempData?.Save();
        if (response.Headers.Count > 0 || response.TurnsAway)
        {
            _response.Use(real => response.CopyTo(real.Response));
        }
    }
}
