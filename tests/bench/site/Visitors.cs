using Microsoft.AspNetCore.Authorization;

namespace Fermata;

/// <summary>The method that holes and browsers call: directly, or through <c>/api/visitor</c>.</summary>
[ReactService, AllowAnonymous]
public sealed class Visitors(TimeProvider time)
{
    [ReactQuery]
    public Visit Find(string name) => new(name, time.GetUtcNow());
}

public sealed record Visit(string Name, DateTimeOffset Seen);
