namespace Fermata;

/// <summary>
/// Lets the browser call this method of a <see cref="ReactServiceAttribute"/> directly, through <c>fermata:queries</c>. It is for
/// reading. It becomes an endpoint of its own that no page guards, so it needs <c>[Authorize]</c> or <c>[AllowAnonymous]</c>.
/// </summary>
/// <example><code>[ReactQuery, Authorize] public Task&lt;List&lt;Row&gt;&gt; SearchAsync(string text, CancellationToken cancel) => …;</code></example>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class ReactQueryAttribute : Attribute;
