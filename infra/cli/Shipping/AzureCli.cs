namespace Fermata.Cli.Shipping;

/// <summary>Runs <c>az</c>, showing each command. In a dry run it only shows them.</summary>
internal sealed class AzureCli(bool dryRun, CancellationToken stop)
{
    public async Task RequireSignedInAsync()
    {
        if (!dryRun && ChildProcess.FindOnPath("az") is null)
        {
            throw new CommandException(
                "The Azure CLI (az) is not on the PATH. Install it from https://aka.ms/azcli, then run `az login`."
            );
        }

        try
        {
            Console.WriteLine($"  Subscription: {await RunAsync(["account", "show"], "name", "<subscription>")}");
        }
        catch (CommandException exception)
        {
            throw new CommandException(
                $"The Azure CLI is signed out. Run `az login`, and pick a subscription with `az account set`.\n{exception.Message}"
            );
        }
    }

    /// <summary>Gives the answer to <paramref name="query"/>, unprinted as it may be a key, or in a dry run <paramref name="standIn"/>.</summary>
    public async Task<string> RunAsync(string[] command, string? query = null, string standIn = "")
    {
        string[] arguments =
        [
            .. command,
            .. query is null ? (string[])["--output", "tsv"] : ["--query", query, "--output", "tsv"],
        ];
        Console.WriteLine(
            $"  az {string.Join(' ', arguments.Select(argument => argument.Contains(' ', StringComparison.Ordinal) ? $"\"{argument}\"" : argument))}"
        );
        if (dryRun)
        {
            return standIn;
        }

        List<string> output = [],
            errors = [];
        return await ChildProcess.RunAsync(ChildProcess.StartInfo("az", arguments), output.Add, errors.Add, stop) == 0
            ? string.Join('\n', output).Trim()
            : throw new CommandException($"az {command[0]} {command[1]} failed:\n{string.Join('\n', errors)}");
    }
}
