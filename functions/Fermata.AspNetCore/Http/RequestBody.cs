using Fermata.Configuration;

namespace Fermata.Http;

internal static class RequestBody
{
    /// <exception cref="BadHttpRequestException">As <see cref="PatientBody"/> throws it, or 503 if the share gets no room.</exception>
    public static async Task<ReadOnlyMemory<byte>> ReadAsync(
        HttpRequest request,
        FermataOptions options,
        UploadRoom.Share? share = null,
        int? limit = null
    )
    {
        await using var source = new PatientBody(request, options, limit);
        var body = new MemoryStream();
        var buffer = new byte[Math.Clamp(request.ContentLength ?? long.MaxValue, 256, 16 * 1024)];
        while (await source.ReadAsync(buffer) is > 0 and var count)
        {
            if (share is not null)
            {
                await share.GrowToAsync(body.Length + count, request.HttpContext.RequestAborted);
            }

            body.Write(buffer, 0, count);
        }

        return body.GetBuffer().AsMemory(0, (int)body.Length);
    }
}
