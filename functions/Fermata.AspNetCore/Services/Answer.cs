using System.Buffers;
using System.Text.Json;
using Fermata.Binding;
using Fermata.Contracts;

namespace Fermata.Services;

/// <summary>
/// What goes back to Node or to the browser: "=" and a result's JSON, or "!" and a failure's. Before either, a stream has "+" and
/// the JSON of each part. render-bundle/src/shared/answers.ts reads it.
/// </summary>
internal sealed class Answer : IBufferWriter<byte>
{
    private readonly ArrayBufferWriter<byte> _bytes = new();
    private readonly string _method;
    private readonly int _limit;

    public Answer(string method, int limit, char sign = '=')
    {
        _method = method;
        _limit = limit;
        _bytes.Write([(byte)sign]);
    }

    public ReadOnlyMemory<byte> Bytes => _bytes.WrittenMemory;

    public static ReadOnlyMemory<byte> Mistake(string message) => Failure(new { kind = "mistake", message });

    public static ReadOnlyMemory<byte> Expected(ReactServiceException failure, FormOutcome? form) =>
        Failure(
            new
            {
                kind = "expected",
                message = failure.Message,
                code = failure.Code,
                fields = form is null ? failure.Fields?.ByPath : form.InForm(failure.Fields),
                values = form?.Typed,
            }
        );

    public static ReadOnlyMemory<byte> Unauthorized(GuardRefusal refusal) =>
        Failure(
            new
            {
                kind = "unauthorized",
                message = refusal.Message,
                code = refusal.Code,
            }
        );

    public static ReadOnlyMemory<byte> Unexpected(string message, string? digest) =>
        Failure(
            new
            {
                kind = "unexpected",
                message,
                digest,
            }
        );

    /// <summary>For one part of the same method's stream.</summary>
    public Answer NewPart() => new(_method, _limit, '+');

    /// <summary>Stops a result at the limit, which may be an endless sequence.</summary>
    public void Advance(int count)
    {
        if (_bytes.WrittenCount + count > _limit)
        {
            throw new CallException($"The result of {_method} is larger than Fermata:MaxCallBytes ({_limit} bytes).");
        }

        _bytes.Advance(count);
    }

    public Memory<byte> GetMemory(int sizeHint = 0) => _bytes.GetMemory(sizeHint);

    public Span<byte> GetSpan(int sizeHint = 0) => _bytes.GetSpan(sizeHint);

    private static byte[] Failure<T>(T failure) => [(byte)'!', .. JsonSerializer.SerializeToUtf8Bytes(failure)];
}
