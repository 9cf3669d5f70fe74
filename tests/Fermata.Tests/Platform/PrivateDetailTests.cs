using Fermata.Registration;
using Fermata.Requests;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Fermata.Tests.Platform;

/// <summary>These also run on the next .NET, in <see cref="Installing.NextDotnetTests"/>.</summary>
[Trait("Needs", "Nothing")]
public sealed class PrivateDetailTests
{
    [Fact]
    public void ThisDotnet_PassesTheCheckAtStart() => Assert.Null(Record.Exception(PrivateDetails.Check));

    [Fact]
    public async Task CallGetsItsOwnContext_TheRequestKeepsItsOwn()
    {
        using var services = new ServiceCollection().AddHttpContextAccessor().BuildServiceProvider();
        var accessor = services.GetRequiredService<IHttpContextAccessor>();
        var request = accessor.HttpContext = new DefaultHttpContext();
        var call = new DefaultHttpContext { RequestServices = services };

        var seenByTheCall = await Task.Run(() =>
        {
            AmbientContext.Set(call);
            return accessor.HttpContext;
        });

        Assert.Same(call, seenByTheCall);
        Assert.Same(request, accessor.HttpContext);
    }

    [Fact]
    public void Scope_HoldsStateOnlyOnceAServiceIsResolved()
    {
        using var services = new ServiceCollection().AddScoped<Tenant>().BuildServiceProvider();
        using var scope = services.CreateScope();
        Assert.Null(ScopeState.FindIn(scope.ServiceProvider));

        scope.ServiceProvider.GetRequiredService<Tenant>();

        Assert.Equal(typeof(Tenant), ScopeState.FindIn(scope.ServiceProvider));
    }

    private sealed class Tenant;
}
