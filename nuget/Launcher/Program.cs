// Starts bootlens on the Node that is packed beside this program, and passes on arguments, signals and the exit code.
using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

const int CouldNotDoItsJob = 2;

var node = Path.Combine(AppContext.BaseDirectory, "node", OperatingSystem.IsWindows() ? "node.exe" : "node");
var script = Path.Combine(AppContext.BaseDirectory, "app", "dist", "src", "cli", "dotnet-tool.js");

// The flag limits Node's heap for new objects to 1 MB. A larger one raises a typical check's memory, and is no faster.
var start = new ProcessStartInfo(node, ["--max-semi-space-size=1", script, .. args]);

Process? child = null;
using var started = new ManualResetEventSlim();

// bootlens cleans up when it is interrupted, so this program waits for it. Windows tells both of Ctrl-C by itself.
PosixSignalRegistration PassOn(PosixSignal signal, int number) =>
    PosixSignalRegistration.Create(signal, context =>
    {
        context.Cancel = true;
        started.Wait();
        if (!OperatingSystem.IsWindows() && child is { HasExited: false }) Unix.Kill(child.Id, number);
    });

using var hangUp = PassOn(PosixSignal.SIGHUP, 1);
using var interrupt = PassOn(PosixSignal.SIGINT, 2);
using var terminate = PassOn(PosixSignal.SIGTERM, 15);

try
{
    // A NuGet package does not say which of its files are programs.
    if (!OperatingSystem.IsWindows() && File.GetUnixFileMode(node) is var mode && !mode.HasFlag(UnixFileMode.UserExecute))
        File.SetUnixFileMode(node, mode | UnixFileMode.UserExecute);
    child = Process.Start(start)!;
}
catch (Exception error) when (error is Win32Exception or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine($"bootlens: Its Node, {node}, did not start ({error.Message}). Install the tool again, as the user who runs it.");
    return CouldNotDoItsJob;
}
finally
{
    started.Set();
}

child.WaitForExit();
// The system's loader ends with 127 when a library is missing, and has named it. bootlens has no such exit code.
if (!OperatingSystem.IsLinux() || child.ExitCode != 127) return child.ExitCode;
Console.Error.WriteLine("bootlens: Its Node lacks a system library. On Debian and Ubuntu, libatomic.so.1 is in the package libatomic1.");
return CouldNotDoItsJob;

internal static partial class Unix
{
    [LibraryImport("libc", EntryPoint = "kill")]
    internal static partial int Kill(int processId, int signal);
}
