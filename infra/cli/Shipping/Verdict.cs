namespace Fermata.Cli.Shipping;

internal enum Verdict
{
    Passed,
    Failed,
    Skipped,
}
