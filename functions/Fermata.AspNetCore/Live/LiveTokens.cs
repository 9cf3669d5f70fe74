using System.Buffers.Text;
using System.Security.Cryptography;
using Microsoft.AspNetCore.DataProtection;

namespace Fermata.Live;

/// <summary>Seals a <see cref="Subscription"/> with ASP.NET Core's data protection, so that a visitor can neither read nor make one.</summary>
internal sealed partial class LiveTokens(Lazy<IDataProtectionProvider> protection, ILogger<LiveTokens> logger)
{
    public const int LongestToken = 2 * Subscription.MostKeyLetters;

    // So that a token's length says little of what the page has read.
    private const int PaddedTo = 256;

    private readonly Lazy<IDataProtector> _protector = new(() => protection.Value.CreateProtector("Fermata.Live.1"));
    private bool _hasWarned;

    /// <summary>Null while the keys cannot be loaded.</summary>
    public string? Write(Subscription subscription)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(subscription.Position.Epoch);
        writer.Write(subscription.Position.Sequence);
        writer.Write(subscription.Expires.ToUnixTimeMilliseconds());
        writer.Write(subscription.Keys.Length);
        Array.ForEach(subscription.Keys, writer.Write);
        bytes.SetLength((bytes.Length + PaddedTo - 1) / PaddedTo * PaddedTo);
        try
        {
            return Base64Url.EncodeToString(_protector.Value.Protect(bytes.ToArray()));
        }
        catch (CryptographicException exception)
        {
            LogNoKeys(exception.GetBaseException().Message);
            return null;
        }
    }

    /// <summary>Null for anything that no instance with these keys has written.</summary>
    public Subscription? Read(ReadOnlySpan<byte> token)
    {
        try
        {
            var bytes = _protector.Value.Unprotect(Base64Url.DecodeFromUtf8(token));
            using var reader = new BinaryReader(new MemoryStream(bytes));
            var position = new Freshness.LogPosition(reader.ReadString(), reader.ReadInt64());
            var expires = DateTimeOffset.FromUnixTimeMilliseconds(reader.ReadInt64());
            return new(
                position,
                [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())],
                expires
            );
        }
        catch (Exception exception) when (exception is CryptographicException or FormatException)
        {
            if (!Interlocked.Exchange(ref _hasWarned, true))
            {
                LogUnreadable();
            }

            return null;
        }
    }

    [LoggerMessage(900, LogLevel.Warning, "A live page has no token, so its tab will poll: {Reason}")]
    private partial void LogNoKeys(string reason);

    [LoggerMessage(
        901,
        LogLevel.Warning,
        "The token of a live page could not be read, so its tab refreshes needlessly. If the app has several instances, they must share their data-protection keys: set Fermata:Storage:KeyRing to true."
    )]
    private partial void LogUnreadable();
}
