using System.Diagnostics;

namespace Fermata.Protocol;

/// <summary>Takes the calls into .NET that one render makes. The pool knows only their bytes.</summary>
internal interface IServiceCalls
{
    /// <summary>The render is about to be sent to a process, perhaps for the second time.</summary>
    void Begin(DateTimeOffset deadline);

    /// <summary>Runs on the connection's own loop, so it must return at once.</summary>
    void Receive(uint number, ReadOnlyMemory<byte> call, Action<ReadOnlyMemory<byte>> answer, ActivityContext? parent);

    /// <summary>The render is over. Its request may end after this, and not before.</summary>
    void End(bool whole);
}
