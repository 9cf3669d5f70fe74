namespace Fermata.Tests.Support;

/// <summary>A temporary folder outside the checkout, with a space in its name.</summary>
public sealed class Scratch : IDisposable
{
    public const string Layout = """
        export default function Layout({ children }) {
          return <html lang="en"><head><link rel="icon" href="data:," /></head><body>{children}</body></html>;
        }
        """;

    public string Folder { get; } = Directory.CreateTempSubdirectory("fermata test ").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    /// <summary>The least that makes an app.</summary>
    public static Scratch App(string index = "export default function Page() { return <h1>Home</h1>; }") =>
        new Scratch().With("layout.jsx", Layout).With("pages/index.jsx", index);

    public Scratch With(string name, string content)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        // In one step, as a watcher could otherwise read the file while it is empty.
        var written = Path.Combine(Path.GetTempPath(), $"fermata-{World.NewId()}");
        File.WriteAllText(written, content);
        File.Move(written, this[name], overwrite: true);
        return this;
    }

    public void Edit(string name, string from, string to)
    {
        var text = File.ReadAllText(this[name]);
        Assert.Contains(from, text);
        With(name, text.Replace(from, to));
    }

    /// <summary>Gives the path of a shell script.</summary>
    public string Script(string name, string commands)
    {
        With(name, $"#!/bin/sh\n{commands}\n");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(this[name], UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }

        return this[name];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
