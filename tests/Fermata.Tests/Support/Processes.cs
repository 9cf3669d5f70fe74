using System.Diagnostics;
using Fermata.Cli;

namespace Fermata.Tests.Support;

/// <summary>Acts on processes that a test has started, by their id.</summary>
public static class Processes
{
    public static void Kill(int pid) => ChildProcess.Signal(pid, 9);

    public static void Freeze(int pid) => ChildProcess.Signal(pid, OperatingSystem.IsMacOS() ? 17 : 19);

    public static void Thaw(int pid) => ChildProcess.Signal(pid, OperatingSystem.IsMacOS() ? 19 : 18);

    public static Task GoneAsync(IEnumerable<int> pids) => Patience.UntilAsync(() => !pids.Any(IsRunning));

    public static bool IsRunning(int pid)
    {
        try
        {
            // An orphan stays a zombie where nothing reaps it, as in many containers.
            using var process = Process.GetProcessById(pid);
            return !OperatingSystem.IsLinux()
                || !File.ReadAllText($"/proc/{pid}/stat").Contains(") Z ", StringComparison.Ordinal);
        }
        catch (Exception exception) when (exception is ArgumentException or IOException)
        {
            return false;
        }
    }
}
