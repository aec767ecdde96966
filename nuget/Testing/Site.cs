using System.Globalization;

namespace Bootlens.Testing;

/// <summary>Checks a Blazor WebAssembly or other .NET-on-wasm site in a real browser.</summary>
public static class Site
{
    /// <summary>Visits the site cold and warm, verifies every file, and gives the findings. A fault of the site throws nothing.</summary>
    /// <param name="target">A URL, a published folder or a project. A relative path is looked for from the current folder upwards.</param>
    /// <param name="options">How to check it.</param>
    /// <param name="cancellationToken">Ends the check, and its browser.</param>
    /// <exception cref="BootlensException">bootlens could not do its job.</exception>
    public static async Task<CheckResult> CheckAsync(string target, CheckOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(target);
        options ??= new CheckOptions();
        // A new folder can hold no run.json of an earlier check, and tests that run side by side share none.
        var name = string.Create(CultureInfo.InvariantCulture, $"{DateTime.Now:yyyyMMdd-HHmmss}-{Guid.NewGuid().ToString("N")[..6]}");
        var folder = Path.GetFullPath(Path.Combine(options.ReportFolder ?? Path.Combine(AppContext.BaseDirectory, "bootlens-report"), name));

        var tool = await Tool.FindAsync(options.Tool).WaitAsync(cancellationToken).ConfigureAwait(false);
        string[] arguments = ["check", .. FlagsFor(options), "--out", folder, "--", FoundUpwards(target)];
        var (exitCode, errors) = await tool.RunAsync(arguments, options.SignIn, cancellationToken).ConfigureAwait(false);
        if (exitCode is 0 or 1 && File.Exists(Path.Combine(folder, "run.json"))) return new CheckResult(folder, exitCode);

        // What bootlens printed before its first complaint is only its progress.
        var complaint = errors.IndexOf("bootlens: ", StringComparison.Ordinal);
        throw new BootlensException($"The site was not checked (exit code {exitCode}). {errors[Math.Max(0, complaint)..].Trim()}");
    }

    /// <inheritdoc cref="CheckAsync(string, CheckOptions?, CancellationToken)"/>
    public static Task<CheckResult> CheckAsync(Uri target, CheckOptions? options = null, CancellationToken cancellationToken = default) =>
        CheckAsync(target.AbsoluteUri, options, cancellationToken);

    private static IEnumerable<string> FlagsFor(CheckOptions options)
    {
        if (options.ConfigFile is { } config) yield return $"--config={FoundUpwards(config)}";
        if (options.Host is { } host) yield return $"--host={host}";
        if (options.Timeout is { } timeout) yield return $"--timeout={(long)timeout.TotalMilliseconds}ms";
        foreach (var route in options.Routes) yield return $"--route={route}";
        foreach (var argument in options.Arguments) yield return argument;
    }

    /// <summary>Tests run deep below their project, in bin. So a path may be given from the project's or the repository's root.</summary>
    private static string FoundUpwards(string path)
    {
        if (path.Contains("://") || Path.IsPathRooted(path)) return path;
        for (var folder = new DirectoryInfo(Environment.CurrentDirectory); folder is not null; folder = folder.Parent)
            if (Path.GetFullPath(path, folder.FullName) is var full && Path.Exists(full)) return full;
        return path;
    }
}
