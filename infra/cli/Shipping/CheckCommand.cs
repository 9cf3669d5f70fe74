using System.CommandLine;

namespace Fermata.Cli.Shipping;

internal static class CheckCommand
{
    public static Command Create()
    {
        var url = new Argument<string>("URL")
        {
            Description = "A page of the site, such as https://example.azurewebsites.net.",
        };
        var command = new Command("check", "Test a running site from outside.") { url };
        command.SetAction((given, stop) => RunAsync(Parse(given.GetRequiredValue(url)), Console.WriteLine, stop));
        return command;
    }

    /// <exception cref="CommandException">A check failed.</exception>
    public static async Task RunAsync(Uri page, Action<string> output, CancellationToken stop)
    {
        using var checks = new SiteChecks(page);
        var failures = 0;
        await foreach (var (name, verdict, detail) in checks.RunAsync(stop))
        {
            output(
                $"{verdict switch { Verdict.Passed => "ok  ", Verdict.Failed => "FAIL", _ => "skip" }}  {name}: {detail}"
            );
            failures += verdict == Verdict.Failed ? 1 : 0;
        }

        output(failures == 0 ? "All checks passed." : throw new CommandException($"{failures} of the checks failed."));
    }

    private static Uri Parse(string text)
    {
        var scheme =
            text.Contains("://", StringComparison.Ordinal) ? ""
            : Uri.TryCreate($"http://{text}", UriKind.Absolute, out var bare) && bare.IsLoopback ? "http://"
            : "https://";
        return Uri.TryCreate(scheme + text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? url
            : throw new CommandException($"'{text}' is not a web address. Try: npm run check -- http://localhost:7071");
    }
}
