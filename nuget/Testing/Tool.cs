using System.ComponentModel;
using System.Diagnostics;
using System.Reflection;
using System.Text;
using System.Text.Json;

namespace Bootlens.Testing;

/// <summary>A way to start the bootlens tool: a program, and the arguments that come before bootlens's own.</summary>
internal sealed record Tool(string Program, params string[] FirstArguments)
{
    /// <summary>"dotnet test" sets the MSBuild ones, and they would force its SDK on a project that bootlens publishes.</summary>
    /// <remarks>With the GitHub ones, a test that expects a broken site would put errors in the job's summary.</remarks>
    private static readonly string[] NotInherited =
        ["MSBuildExtensionsPath", "MSBuildSDKsPath", "MSBUILD_EXE_PATH", "GITHUB_ACTIONS", "GITHUB_STEP_SUMMARY"];

    private static readonly Lazy<Task<Tool>> Found = new(() => Task.Run(SearchAlone));

    public static Task<Tool> FindAsync(string? chosen) =>
        (chosen ?? Environment.GetEnvironmentVariable("BOOTLENS_TOOL")) is { Length: > 0 } path ? Task.FromResult(new Tool(path)) : Found.Value;

    /// <summary>Gives the exit code, and what was printed to standard error.</summary>
    public async Task<(int ExitCode, string Errors)> RunAsync(string[] arguments, string? signIn, CancellationToken cancellationToken)
    {
        var start = new ProcessStartInfo(Program, [.. FirstArguments, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardErrorEncoding = Encoding.UTF8,
            CreateNoWindow = true,
        };
        foreach (var name in NotInherited) start.Environment.Remove(name);
        if (signIn is not null) start.Environment["BOOTLENS_SIGN_IN"] = signIn;

        using var process = Start(start);
        var output = process.StandardOutput.BaseStream.CopyToAsync(Stream.Null, CancellationToken.None);
        var errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        try
        {
            await Task.WhenAll(output, errors, process.WaitForExitAsync(CancellationToken.None)).WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            process.Kill(entireProcessTree: true);
            throw;
        }
        return (process.ExitCode, errors.Result);
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new BootlensException($"{start.FileName} did not start. {error.Message}");
        }
    }

    /// <summary>"dotnet test" runs its projects side by side, and the SDK would start a tool that another of them is still unpacking.</summary>
    private static Tool SearchAlone()
    {
        using var turn = new Mutex(initiallyOwned: false, $@"Global\Bootlens.Testing.{Uri.EscapeDataString(Environment.UserName)}");
        try
        {
            turn.WaitOne();
        }
        catch (AbandonedMutexException)
        {
            // A test run was killed while it had the turn, which has passed to this one.
        }
        try
        {
            // The thread that has taken a mutex must release it, so this one waits.
            return SearchAsync().GetAwaiter().GetResult();
        }
        finally
        {
            turn.ReleaseMutex();
        }
    }

    /// <summary>The first way that works. Trying it downloads the tool if need be, once, before any test goes on.</summary>
    private static async Task<Tool> SearchAsync()
    {
        var failures = new StringBuilder();
        foreach (var tool in Candidates())
        {
            try
            {
                var (exitCode, errors) = await tool.RunAsync(["--version"], null, CancellationToken.None).ConfigureAwait(false);
                if (exitCode == 0) return tool;
                failures.AppendLine().Append($"- {tool.Program} {string.Join(' ', tool.FirstArguments.Take(3))}: {errors.Trim()}");
            }
            catch (BootlensException error)
            {
                failures.AppendLine().Append($"- {error.Message}");
            }
        }
        throw new BootlensException(
            "The bootlens tool was not found. Run \"dotnet tool install bootlens --global --source <its feed>\" with the .NET 10 SDK, "
                + $"or set BOOTLENS_TOOL to its path.{failures}");
    }

    private static IEnumerable<Tool> Candidates()
    {
        var version = typeof(Tool).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        // Only the feed that this package came from is asked, since another may have a stranger's package of that name.
        if (OwnFeed() is { } feed)
            yield return new Tool(
                Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
                "tool", "exec", $"bootlens@{version}", "--source", feed, "--yes", "--");
        yield return new Tool("bootlens");
    }

    private static string? OwnFeed()
    {
        if (AppContext.GetData("Bootlens.Testing.PackageFolder") is not string folder) return null;
        var path = Path.Combine(folder, ".nupkg.metadata");
        if (!File.Exists(path)) return null;
        using var metadata = JsonDocument.Parse(File.ReadAllText(path));
        return metadata.RootElement.TryGetProperty("source", out var source) ? source.GetString() : null;
    }
}
