namespace Fermata.Services;

/// <summary>One run of a method, for a render or for a query.</summary>
/// <param name="Method">The method.</param>
/// <param name="Arguments">A JSON array, or a form.</param>
/// <param name="Services">Its scope.</param>
/// <param name="Context">Null if it has no visitor.</param>
internal sealed record Invocation(
    ServiceMethod Method,
    ReadOnlyMemory<byte> Arguments,
    IServiceProvider Services,
    HttpContext? Context
)
{
    public required CancellationToken Cancellation { get; init; }

    /// <summary>Whether it came to the method's own endpoint, and so has passed its policies.</summary>
    public bool IsAtEndpoint { get; init; }

    /// <summary>Set for a stream.</summary>
    public Func<ReadOnlyMemory<byte>, CancellationToken, ValueTask>? SendPart { get; init; }
}

/// <param name="Answer">For the caller.</param>
/// <param name="Status">What says the same in HTTP.</param>
/// <param name="Refusal">Set if a guard has turned the visitor away.</param>
internal sealed record CallOutcome(ReadOnlyMemory<byte> Answer, int Status, GuardRefusal? Refusal = null);
