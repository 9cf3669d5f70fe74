using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Fermata.Tests.Support;

public static class Servers
{
    public static async Task<WebApplication> StartAsync(RequestDelegate handler)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var server = builder.Build();
        server.Run(handler);
        await server.StartAsync();
        return server;
    }

    /// <summary>A proxy that reads each response whole before it sends any of it.</summary>
    public static Task<WebApplication> StartBufferingProxyAsync(RunningSite site) =>
        StartAsync(async context =>
        {
            using var response = await site.SendAsync(
                HttpMethod.Get,
                context.Request.Path,
                null,
                $"Accept-Encoding: {context.Request.Headers.AcceptEncoding}"
            );
            var body = await response.Content.ReadAsByteArrayAsync();
            context.Response.StatusCode = (int)response.StatusCode;
            foreach (
                var (name, values) in response
                    .Headers.Concat(response.Content.Headers)
                    .Where(header => header.Key != "Transfer-Encoding")
            )
            {
                context.Response.Headers[name] = values.ToArray();
            }

            await context.Response.Body.WriteAsync(body);
        });
}
