using System.Security.Cryptography;
using System.Text;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Storage;

namespace Fermata.Shells;

/// <summary>Shells in Blob Storage. A page can do without it, so no failure here is an error.</summary>
internal sealed partial class ShellStore(
    BlobStorage storage,
    Bundle bundle,
    FermataOptions options,
    ILogger<ShellStore> logger
)
{
    public const string Folder = "shells";

    /// <summary>Those that change a shell: its links have the path base, and it has no hashes of scripts while the CSP is off.</summary>
    private string Settings => options.Csp.Enabled ? options.PathBase : $"no CSP {options.PathBase}";

    public bool Available => storage.Available;

    /// <summary>Hashed, because a path may hold anything and be longer than a blob's name can.</summary>
    public string NameOf(PageAddress page) =>
        $"{bundle.Manifest.Build}/{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Settings + page.Key)), 0, 20)}";

    public async Task<Shell?> LoadAsync(PageAddress page)
    {
        Blob? blob = null;
        await TryAsync(async () => blob = await storage.ReadAsync(BlobOf(page)));
        if (blob is null)
        {
            return null;
        }

        try
        {
            var shell = ShellRecord.Read(blob.Content.Span);
            var facts = shell.Facts;
            if (
                (facts.Build, facts.Route, facts.Path, facts.Variant)
                != (bundle.Manifest.Build, page.Route.Route, page.Path, page.Variant.Key)
            )
            {
                throw new InvalidDataException("it belongs to another page");
            }

            return shell;
        }
        catch (InvalidDataException exception)
        {
            LogUnreadable(page.Path, exception.Message);
            return null;
        }
    }

    public Task<bool> TrySaveAsync(PageAddress page, Shell shell) =>
        TryAsync(() => storage.WriteAsync(BlobOf(page), ShellRecord.Write(shell)));

    public Task DeleteAsync(PageAddress page) => TryAsync(() => storage.DeleteAsync(BlobOf(page)));

    private string BlobOf(PageAddress page) => $"{Folder}/{NameOf(page)}";

    private async Task<bool> TryAsync(Func<Task> call)
    {
        try
        {
            if (storage.Available)
            {
                await call();
                return true;
            }
        }
        catch (StorageException)
        {
            // BlobStorage has logged it.
        }

        return false;
    }

    [LoggerMessage(300, LogLevel.Warning, "The stored shell of {Path} is rendered afresh, because {Reason}.")]
    private partial void LogUnreadable(string path, string reason);
}
