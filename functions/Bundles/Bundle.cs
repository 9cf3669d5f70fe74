using System.Text.Json;
using Fermata.Hosting;

namespace Fermata.Bundles;

/// <summary>The folder that the build made from an app.</summary>
internal sealed class Bundle
{
    private readonly string _manifestFile;
    private Lazy<Manifest> _manifest;
    private DateTime _manifestWritten;

    public Bundle(string folder)
    {
        Folder = folder;
        _manifestFile = Path.Combine(folder, "manifest.json");
        if (!File.Exists(_manifestFile))
        {
            throw new SettingException(
                $"There is no bundle in {folder}. Run `dotnet build`, or correct the setting Fermata:BundlePath."
            );
        }

        _manifest = new(Read);
    }

    public string Folder { get; }

    public Manifest Manifest => _manifest.Value;

    /// <summary>Under <c>npm run dev</c> the routes change while the worker runs.</summary>
    public Manifest Refresh()
    {
        if (Manifest.Development && File.GetLastWriteTimeUtc(_manifestFile) != _manifestWritten)
        {
            _manifest = new(Read());
        }

        return Manifest;
    }

    private Manifest Read()
    {
        var written = File.GetLastWriteTimeUtc(_manifestFile);
        var manifest = JsonSerializer.Deserialize(File.ReadAllBytes(_manifestFile), WireJson.Default.Manifest)!;
        _manifestWritten = written;
        return manifest;
    }
}
