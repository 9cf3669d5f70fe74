using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Fermata.Configuration;
using Fermata.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace Fermata.Actions;

/// <summary>Counts what a body would become in Node, where a few megabytes of tiny values can fill the heap.</summary>
internal sealed class ActionBody(FermataOptions options)
{
    public const string Unreadable = "The body is neither a form nor the arguments of an action.";

    private const string UrlEncoded = "application/x-www-form-urlencoded";
    private const string Multipart = "multipart/form-data";

    private int _fields;
    private int _values;

    /// <summary>Gives the body with its content type for Node, written anew so that Node reads the body as it was read here.</summary>
    /// <exception cref="BadHttpRequestException">It is past a limit, or is not what its type says.</exception>
    public async Task<(string ContentType, ReadOnlyMemory<byte> Body)> ReadAsync(
        HttpRequest request,
        UploadRoom.Share share,
        HeldFiles files
    )
    {
        var type = request.GetTypedHeaders().ContentType;
        if (type?.MediaType.Equals(Multipart, StringComparison.OrdinalIgnoreCase) != true)
        {
            var text = await RequestBody.ReadAsync(request, options, share);
            return (CheckText(type, text), text);
        }

        try
        {
            var boundary = BoundaryOf(type);
            using var large =
                request.ContentLength < LargeForm.FewestBytes ? null : new LargeForm(options, files, share);
            var form = await (large?.ReadAsync(request, boundary) ?? RequestBody.ReadAsync(request, options, share));
            await CountPartsAsync(form, boundary);
            return ($"{Multipart}; boundary=\"{boundary}\"", form);
        }
        catch (Exception exception)
            when (IsOfTheForm(exception) && !request.HttpContext.RequestAborted.IsCancellationRequested)
        {
            throw new BadHttpRequestException($"{Unreadable} {exception.Message}");
        }
    }

    /// <summary>As against a full disk, which has a code of the system's.</summary>
    private static bool IsOfTheForm(Exception exception) =>
        exception is InvalidDataException
        || (exception.GetType() == typeof(IOException) && exception.HResult == new IOException().HResult);

    private static string BoundaryOf(MediaTypeHeaderValue type)
    {
        var boundary = HeaderUtilities.RemoveQuotes(type.Boundary).ToString();
        if (boundary.Length is 0 or > 128 || boundary.Any(c => c is < ' ' or > '~' or '"' or '\\'))
        {
            throw new InvalidDataException("Its boundary is missing or not valid.");
        }

        return boundary;
    }

    private string CheckText(MediaTypeHeaderValue? type, ReadOnlyMemory<byte> body)
    {
        // A script's call is read as JSON under any other type.
        CountValues(body.Span);
        if (type?.MediaType.Equals(UrlEncoded, StringComparison.OrdinalIgnoreCase) != true)
        {
            return "text/plain";
        }

        CountPairs(body.Span);
        return UrlEncoded;
    }

    /// <summary>React keeps arguments, as JSON, in fields that are numbered or start with $ACTION_.</summary>
    private static bool HoldsArguments(string name) =>
        name.StartsWith("$ACTION_", StringComparison.Ordinal) || name.All(char.IsAsciiDigit);

    private static BadHttpRequestException TooMany(string what, string setting, int limit) =>
        new($"The body has more {what} than Fermata:{setting} ({limit}).", StatusCodes.Status413PayloadTooLarge);

    private void CountPairs(ReadOnlySpan<byte> body)
    {
        foreach (var range in body.Split((byte)'&'))
        {
            CountField();
            var pair = body[range];
            var equals = pair.IndexOf((byte)'=');
            if (equals > 0 && HoldsArguments(Decode(pair[..equals])))
            {
                CountValues(Encoding.UTF8.GetBytes(Decode(pair[(equals + 1)..])));
            }
        }

        static string Decode(ReadOnlySpan<byte> text) => System.Net.WebUtility.UrlDecode(Encoding.UTF8.GetString(text));
    }

    private async Task CountPartsAsync(ReadOnlyMemory<byte> body, string boundary)
    {
        MemoryMarshal.TryGetArray(body, out var bytes);
        var reader = new MultipartReader(boundary, new MemoryStream(bytes.Array ?? [], bytes.Offset, bytes.Count));
        while (await reader.ReadNextSectionAsync() is { } part)
        {
            CountField();
            var disposition = part.GetContentDispositionHeader();
            var holdsArguments =
                disposition is null
                || (!disposition.FileName.HasValue && HoldsArguments(Uri.UnescapeDataString($"{disposition.Name}")));
            if (!holdsArguments)
            {
                continue;
            }

            using var value = new MemoryStream();
            await part.Body.CopyToAsync(value);
            CountValues(value.GetBuffer().AsSpan(0, (int)value.Length));
            var transferEncoding = $"{part.Headers?.GetValueOrDefault("Content-Transfer-Encoding")}";
            if (transferEncoding.Contains("base64", StringComparison.OrdinalIgnoreCase))
            {
                throw new InvalidDataException("Arguments cannot be in base64.");
            }
        }
    }

    public void CountField()
    {
        if (++_fields > options.MaxFormFields)
        {
            throw TooMany("fields", nameof(options.MaxFormFields), options.MaxFormFields);
        }
    }

    /// <exception cref="BadHttpRequestException">The JSON has too many.</exception>
    public void CountValues(ReadOnlySpan<byte> text)
    {
        var json = text.StartsWith(Encoding.UTF8.Preamble) ? text[Encoding.UTF8.Preamble.Length..] : text;
        var reader = new Utf8JsonReader(json, new JsonReaderOptions { MaxDepth = int.MaxValue });
        try
        {
            while (reader.Read())
            {
                if (reader.TokenType is JsonTokenType.PropertyName or JsonTokenType.EndArray or JsonTokenType.EndObject)
                {
                    continue;
                }

                if (++_values > options.MaxActionValues)
                {
                    throw TooMany("values", nameof(options.MaxActionValues), options.MaxActionValues);
                }
            }
        }
        catch (JsonException)
        {
            // Node stops at the same place.
        }
    }
}
