using Fermata.Requests;
using Fermata.Services;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;

namespace Fermata.Pages;

/// <summary>
/// A message in TempData is gone once it has been read, which only a response's headers can say. So while one waits, a page is
/// not streamed, but sent when its holes have run.
/// </summary>
internal static class TempDataPages
{
    private static readonly Lazy<bool> MayBeRead = new(() =>
        ServiceCatalogue.AnyRefersTo("Microsoft.AspNetCore.Mvc.ViewFeatures")
    );

    public static bool MustBeHeld(PageRequest request) =>
        request.Format != PageFormat.StaticData && MayBeRead.Value && IsWaiting(request.Context);

    public static async ValueTask<Delivery> HoldAsync(PageRequest request, Func<ValueTask<Delivery>> send)
    {
        var context = request.Context;
        var real = context.Features.GetRequiredFeature<IHttpResponseBodyFeature>();
        await using var buffer = new FileBufferingWriteStream(memoryThreshold: 1024 * 1024);
        var held = new StreamResponseBodyFeature(buffer);
        Delivery delivery;
        context.Features.Set<IHttpResponseBodyFeature>(held);
        try
        {
            delivery = await send();
            await request.LeaveCallsAsync();
            await held.CompleteAsync();
        }
        finally
        {
            context.Features.Set(real);
        }

        if (buffer.Length > 0)
        {
            await buffer.DrainBufferAsync(context.Response.BodyWriter, context.RequestAborted);
        }

        return delivery;
    }

    private static bool IsWaiting(HttpContext context)
    {
        try
        {
            return SharedTempData.Of(context)?.IsWaiting(context) == true;
        }
        catch (InvalidOperationException)
        {
            // It is kept in a session, and this request has none. A hole that asks is told so itself.
            return false;
        }
    }
}
