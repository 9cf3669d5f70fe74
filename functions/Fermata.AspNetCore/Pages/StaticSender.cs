using Fermata.Csp;
using Fermata.Http;
using Fermata.Shells;

namespace Fermata.Pages;

/// <summary>Writes a response that is all shell, and so needs no Node: a page with no holes, or a prefetch.</summary>
internal sealed class StaticSender(ContentSecurityPolicy csp, LargeResponses responses)
{
    public async ValueTask<Delivery> SendAsync(PageRequest request, Shell shell, int status)
    {
        var context = request.Context;
        var response = context.Response;
        var prefix = request.PrefixFrom(shell);
        var encoding = Encodings.Choose(context.Request, hasBrotli: !request.IsData && shell.Brotli.Length > 0);
        PageHeaders.Set(request, status, encoding, shell.Facts.Link);
        if (!request.IsData)
        {
            csp.Apply(response, shell.Facts.ScriptHashes, nonce: null);
            if (status == StatusCodes.Status200OK && PageHeaders.AllowCaching(context, shell))
            {
                response.StatusCode = StatusCodes.Status304NotModified;
                response.ContentType = null;
                response.Headers.ContentEncoding = default;
                return Delivery.Sent;
            }
        }

        if (encoding == Encodings.Brotli)
        {
            await responses.SendAsync(context, shell.Brotli, Responses.Html);
            return Delivery.Sent;
        }

        var body = new SplicedBody(response.BodyWriter, prefix, encoding is not null, request.Preamble);
        response.ContentLength = body.LengthWithNoMore;
        await responses.WriteAsync(context, body.Opening);
        body.End();
        await responses.EndAsync(context);
        return Delivery.Sent;
    }
}
