using System.Text;
using CsCheck;
using Fermata.Cli;
using Fermata.Http;
using Fermata.Shells;

namespace Fermata.Tests.Formats;

[Trait("Needs", "Nothing")]
public sealed class ShellRecordTests
{
    private static readonly Gen<byte[]> Bytes = Gen.Byte.Array[0, 2000];
    private static readonly Gen<string> Text = Gen.OneOf("a", "/", "%", "\"", "\n", "\0", "楽", "🎵")
        .Array[0, 12]
        .Select(string.Concat);

    private static readonly Gen<Shell> Shells = Gen.Select(
            Text,
            Text.Array[0, 4],
            Gen.Bool,
            Gen.DateTimeOffset,
            Gen.Long[0, long.MaxValue],
            Bytes.Array[4]
        )
        .Select(
            (text, tags, holes, made, sequence, parts) =>
                new Shell(
                    new(
                        text,
                        "build",
                        $"/[{text}]",
                        $"/{text}",
                        holes,
                        tags,
                        text,
                        holes ? text : null,
                        made,
                        new(text, sequence)
                    ),
                    GzipPrefix.Compress(parts[0]),
                    parts[1],
                    GzipPrefix.Compress(parts[2]),
                    parts[3]
                )
        );

    public static string Version1 { get; } =
        Path.Combine(Workspace.Root, "tests", "Fermata.Tests", "Formats", "version-1");

    [Fact]
    public void AnyShell_ComesBackAsItWasWritten() =>
        Shells.ForAll(shell =>
        {
            var read = ShellRecord.Read(ShellRecord.Write(shell).Span);
            Assert.Equal(shell.Facts, read.Facts with { Tags = shell.Facts.Tags });
            Assert.Equal(shell.Facts.Tags, read.Facts.Tags);
            Assert.Equal(BytesOf(shell), BytesOf(read));
        });

    [Fact]
    public void AnyCutOrChangedByte_IsFoundOut() =>
        Gen.Select(Shells, Gen.Int.NonNegative, Gen.Byte[1, 255])
            .ForAll(example =>
            {
                var record = ShellRecord.Write(example.Item1).ToArray();
                var at = example.Item2 % record.Length;
                Assert.Throws<InvalidDataException>(() => ShellRecord.Read(record.AsSpan(0, at)));
                record[at] ^= example.Item3;
                Assert.Throws<InvalidDataException>(() => ShellRecord.Read(record));
            });

    [Fact]
    public void Version1Sample_StillOpens()
    {
        var shell = ShellRecord.Read(File.ReadAllBytes(Path.Combine(Version1, "product.shell")));

        Assert.Equal(
            ("/products/[id]", "/products/3", true, "products"),
            (shell.Facts.Route, shell.Facts.Path, shell.Facts.HasHoles, shell.Facts.Tags.Single())
        );
        Assert.Contains("<h1>Maple snare</h1>", Encoding.UTF8.GetString(shell.Html.Plain.Span));
        Assert.Contains("Maple snare", Encoding.UTF8.GetString(shell.Data.Plain.Span));
        Assert.Contains("replayNodes", Encoding.UTF8.GetString(shell.State));
    }

    private static byte[][] BytesOf(Shell shell) =>
        [shell.Html.Plain.ToArray(), shell.Html.Gzip.ToArray(), shell.Brotli, shell.Data.Plain.ToArray(), shell.State];
}
