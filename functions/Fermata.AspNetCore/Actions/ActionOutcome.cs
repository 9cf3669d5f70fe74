using Fermata.Protocol;
using Fermata.Rendering;

namespace Fermata.Actions;

/// <summary>What has come of running an action. It holds its place in the pool for as long as its result streams.</summary>
internal sealed class ActionOutcome : IDisposable
{
    /// <summary>Set if the action has no result: it did not run, it failed, or it leads elsewhere.</summary>
    public Refusal? Refusal { get; init; }

    /// <summary>Flight: the return value, or a plain form's state. Of a result that streams, only the start.</summary>
    public ReadOnlyMemory<byte> Result { get; init; }

    /// <summary>The action has called <c>keepPage()</c>.</summary>
    public bool KeepsPage { get; init; }

    /// <summary>It has changed a cookie or the session, so what middleware made of this request may no longer hold.</summary>
    public bool OutdatesRequest { get; init; }

    /// <summary>Its calls have run in the request's scope, whose <c>DbContext</c> may hold changes that were not saved.</summary>
    public bool HasUsedScope { get; init; }

    /// <summary>Set while Node has more of the result to send.</summary>
    public NodeReply? Rest { get; init; }

    public IDisposable? Place { get; init; }

    public void Dispose()
    {
        Rest?.Dispose();
        Place?.Dispose();
    }
}
