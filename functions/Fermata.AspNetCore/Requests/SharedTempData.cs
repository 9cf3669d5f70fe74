using Microsoft.AspNetCore.Mvc.ViewFeatures;

namespace Fermata.Requests;

/// <summary>
/// The TempData of a request. Each call has its own, whose changes are merged here: saved apart, the last call's cookie would
/// replace the others'.
/// </summary>
internal sealed class SharedTempData(ITempDataProvider store)
{
    private Dictionary<string, object>? _values;

    /// <summary>Null in an app that has none.</summary>
    public static SharedTempData? Of(HttpContext context)
    {
        if (context.RequestServices.GetService<ITempDataProvider>() is not { } store)
        {
            return null;
        }

        return (SharedTempData)(context.Items[typeof(SharedTempData)] ??= new SharedTempData(store));
    }

    /// <summary>What the holes of the page that is about to be rendered get. Null unless <see cref="IsWaiting"/> has found any.</summary>
    public Dictionary<string, object>? ForHoles { get; private set; }

    /// <summary>Whether it has anything that a page may show.</summary>
    public bool IsWaiting(HttpContext context)
    {
        if (_values is null && Load(context).Count > 0)
        {
            // Loading takes it out of a session.
            store.SaveTempData(context, _values!);
        }

        ForHoles = _values is { Count: > 0 } ? new(_values, _values.Comparer) : null;
        return ForHoles is not null;
    }

    /// <summary>Puts it where MVC's factory looks, to be loaded if the call asks for it.</summary>
    public ITempDataDictionary AddTo(HttpContext call, ActionResponse response)
    {
        var tempData = new TempDataDictionary(call, new OfCall(this, response));
        call.Items[typeof(ITempDataDictionary)] = tempData;
        return tempData;
    }

    private Dictionary<string, object> Load(HttpContext real) =>
        _values ??= new(store.LoadTempData(real), StringComparer.OrdinalIgnoreCase);

    private void Save(HttpContext real, Dictionary<string, object> before, IDictionary<string, object> after)
    {
        foreach (var key in before.Keys.Except(after.Keys))
        {
            _values!.Remove(key);
        }

        foreach (var (key, value) in after.Except(before))
        {
            _values![key] = value;
        }

        store.SaveTempData(real, _values!);
    }

    private sealed class OfCall(SharedTempData shared, ActionResponse response) : ITempDataProvider
    {
        private Dictionary<string, object> _loaded = [];

        /// <summary>As in a view, all holes of a page see a value, whichever reads it first.</summary>
        public IDictionary<string, object> LoadTempData(HttpContext context)
        {
            response.Use(real => _loaded = new(shared.ForHoles ?? shared.Load(real), StringComparer.OrdinalIgnoreCase));
            return _loaded;
        }

        public void SaveTempData(HttpContext context, IDictionary<string, object> values) =>
            response.Use(real => shared.Save(real, _loaded, values));
    }
}
