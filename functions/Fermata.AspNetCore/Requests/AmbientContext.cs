using System.Reflection;

namespace Fermata.Requests;

/// <summary>Sets what <see cref="IHttpContextAccessor"/> gives, for the current flow alone.</summary>
internal static class AmbientContext
{
    private static readonly object? Holder = typeof(HttpContextAccessor)
        .GetField("_httpContextCurrent", BindingFlags.Static | BindingFlags.NonPublic)
        ?.GetValue(null);
    private static readonly PropertyInfo? HolderValue = Holder?.GetType().GetProperty(nameof(AsyncLocal<>.Value));

    public static bool IsSupported => HolderValue is not null;

    public static void Set(HttpContext context)
    {
        // The accessor's setter empties the holder that it finds, which this flow shares with the request's middleware.
        HolderValue!.SetValue(Holder, null);
        context.RequestServices.GetRequiredService<IHttpContextAccessor>().HttpContext = context;
    }
}
