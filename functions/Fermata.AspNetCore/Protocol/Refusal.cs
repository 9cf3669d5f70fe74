using System.Text.Json.Serialization;

namespace Fermata.Protocol;

/// <summary>Why a call has nothing to send. render-bundle/src/process/reply.ts has its twin.</summary>
internal sealed record Refusal(
    RefusalKind Kind,
    string? Location = null,
    int Status = 0,
    string? Digest = null,
    string? Subject = null
)
{
    public static Refusal NotFound { get; } = new(RefusalKind.NotFound);

    public static Refusal Busy { get; } = new(RefusalKind.Busy);

    public static Refusal Unavailable { get; } = new(RefusalKind.Unavailable);

    /// <summary>The app meant it, with notFound() or redirect().</summary>
    public bool IsInterrupt => Kind is RefusalKind.NotFound or RefusalKind.Redirect;

    /// <summary>The pool is at fault, and a later try may well work.</summary>
    public bool IsPassing => Kind is RefusalKind.Busy or RefusalKind.Unavailable;

    /// <summary>Of a failure, for an operator.</summary>
    [JsonIgnore]
    public string Explanation =>
        Digest is null ? "Node is busy or unavailable." : $"The log has it under the digest {Digest}.";
}

internal enum RefusalKind
{
    NotFound,
    Redirect,
    Error,
    UnknownShell,
    UnknownAction,
    OtherBuild,
    BadBody,

    /// <summary>A guard has refused the method named in the subject, and the page has not caught that.</summary>
    Unauthorized,

    /// <summary>The pool and its queue are full.</summary>
    Busy,

    /// <summary>No process answered.</summary>
    Unavailable,
}
