using Microsoft.AspNetCore.Hosting;

namespace Fermata.AzureFunctions;

/// <summary>
/// The worker's pipeline and the site's are built side by side. Both add to ASP.NET Core's one list of endpoint sources, which
/// authorization reads and which is not safe for two threads. So they take turns at that part.
/// </summary>
internal sealed class RoutingTurns : IStartupFilter
{
    public Lock Lock { get; } = new();

    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) =>
        app =>
        {
            lock (Lock)
            {
                next(app);
            }
        };
}
