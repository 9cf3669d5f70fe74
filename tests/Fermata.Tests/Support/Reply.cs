using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;

namespace Fermata.Tests.Support;

/// <summary>A response, decoded as it arrives.</summary>
public sealed class Reply : IDisposable
{
    private readonly HttpResponseMessage _response;
    private readonly Stream _body;
    private readonly MemoryStream _read = new();

    private Reply(HttpResponseMessage response, Stream body) => (_response, _body) = (response, body);

    public HttpStatusCode Status => _response.StatusCode;

    /// <summary>What has been read so far.</summary>
    public string Text => Encoding.UTF8.GetString(_read.GetBuffer(), 0, (int)_read.Length);

    public IHtmlDocument Document => new HtmlParser().ParseDocument(Text);

    /// <summary>One document, ended by the render itself.</summary>
    public bool IsWhole =>
        Text.StartsWith("<!DOCTYPE html>", StringComparison.Ordinal)
        && Text.EndsWith("""["end"])</script></body></html>""", StringComparison.Ordinal)
        && Regex.Count(Text, "<!DOCTYPE|</body>|</html>") == 3;

    public static async Task<Reply> BeginAsync(HttpResponseMessage response)
    {
        var body = await response.Content.ReadAsStreamAsync();
        return new(
            response,
            response.Content.Headers.ContentEncoding.SingleOrDefault() switch
            {
                "gzip" => new GZipStream(body, CompressionMode.Decompress),
                "br" => new BrotliStream(body, CompressionMode.Decompress),
                _ => body,
            }
        );
    }

    public string[] Headers(string name) =>
        _response.Headers.NonValidated.TryGetValues(name, out var values)
        || _response.Content.Headers.NonValidated.TryGetValues(name, out values)
            ? [.. values]
            : [];

    public string? Header(string name) => Headers(name) is { Length: > 0 } values ? string.Join(", ", values) : null;

    public string? TextOf(string selector) => Document.QuerySelector(selector)?.TextContent;

    public async Task<Reply> ReadUntilAsync(string text)
    {
        var buffer = new byte[16 * 1024];
        while (!Text.Contains(text, StringComparison.Ordinal))
        {
            var count = await _body.ReadAsync(buffer).AsTask().Bounded();
            Assert.True(count > 0, $"The response ended without '{text}':\n{Text}");
            _read.Write(buffer, 0, count);
        }

        return this;
    }

    public async Task<Reply> FinishAsync()
    {
        await _body.CopyToAsync(_read).Bounded();
        return this;
    }

    public void AssertWhole() =>
        Assert.True(IsWhole, $"Not one whole document ({(int)Status}):\n{Text[^Math.Min(Text.Length, 3000)..]}");

    public override string ToString() =>
        $"{(int)Status} {Header("Cache-Status")} {Text[..Math.Min(Text.Length, 2000)]}";

    public void Dispose()
    {
        _response.Dispose();
        _read.Dispose();
    }
}
