using System.Text;
using System.Text.Json;
using Fermata.Configuration;

namespace Fermata.Http;

/// <summary>Reads JSON as tools really send it: PowerShell, for one, writes UTF-16 and byte-order marks.</summary>
internal static class JsonBody
{
    public const int MaxDepth = 64;

    private static readonly UTF8Encoding Utf8 = new(false, throwOnInvalidBytes: true);

    /// <summary>An empty body counts as an empty object.</summary>
    /// <exception cref="BadHttpRequestException">It is too large, or not a JSON object. The message says where.</exception>
    public static async Task<JsonElement> ReadObjectAsync(HttpRequest request, FermataOptions options)
    {
        var bytes = await RequestBody.ReadAsync(request, options);
        return ParseObject(bytes.Span, request.GetTypedHeaders().ContentType?.Charset.Value);
    }

    public static JsonElement ParseObject(ReadOnlySpan<byte> bytes, string? charset)
    {
        try
        {
            var text = EncodingOf(bytes, charset).GetString(bytes).TrimStart('\uFEFF');
            var json = JsonElement.Parse(string.IsNullOrWhiteSpace(text) ? "{}" : text, new() { MaxDepth = MaxDepth });
            if (json.ValueKind != JsonValueKind.Object)
            {
                throw new BadHttpRequestException("The body must be a JSON object.");
            }

            return json;
        }
        catch (DecoderFallbackException exception)
        {
            throw new BadHttpRequestException(
                $"The body is not valid Unicode at byte {exception.Index + 1}. Send UTF-8, or name the charset in Content-Type."
            );
        }
        catch (JsonException exception)
        {
            var reason = exception.Message.Split(" LineNumber:")[0];
            throw new BadHttpRequestException(
                $"The body is not valid JSON at line {exception.LineNumber + 1}, position {exception.BytePositionInLine + 1}: {reason}"
            );
        }
    }

    // JSON starts with an ASCII character, so its first bytes tell more than a header that a tool has guessed.
    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes, string? charset) =>
        bytes switch
        {
            [0xff, 0xfe, 0, 0, ..] or [not 0, 0, 0, 0, ..] => new UTF32Encoding(false, false, true),
            [0, 0, ..] => new UTF32Encoding(true, false, true),
            [0xff, 0xfe, ..] or [not 0, 0, ..] => new UnicodeEncoding(false, false, true),
            [0xfe, 0xff, ..] or [0, _, ..] => new UnicodeEncoding(true, false, true),
            [0xef, 0xbb, 0xbf, ..] => Utf8,
            _ when charset is not null => EncodingNamed(charset.Trim('"')),
            _ => Utf8,
        };

    private static Encoding EncodingNamed(string name)
    {
        if (name.Equals("iso-8859-1", StringComparison.OrdinalIgnoreCase))
        {
            return Encoding.Latin1;
        }

        return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Utf8;
    }
}
