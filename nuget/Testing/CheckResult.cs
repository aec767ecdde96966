using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Bootlens.Testing;

/// <summary>What a check has found.</summary>
public sealed class CheckResult
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter<Severity>() },
    };

    private sealed record SavedRun
    {
        public required string Verdict { get; init; }
        public required List<Finding> Findings { get; init; }
        public required List<string> Notes { get; init; }
    }

    internal CheckResult(string folder, int exitCode)
    {
        ReportPath = Path.Combine(folder, "index.html");
        RunJsonPath = Path.Combine(folder, "run.json");
        var run = Read(RunJsonPath);
        Passed = exitCode == 0 && run.Verdict == "pass";
        Findings = run.Findings;
        Notes = run.Notes;
    }

    /// <summary>Whether the site boots, and has no finding that is an error.</summary>
    public bool Passed { get; }

    /// <summary>All findings, with the warnings, and those that are only consequences.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>What to know about how the check was made.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The full path of the HTML report.</summary>
    public string ReportPath { get; }

    /// <summary>The full path of run.json, which has all the evidence.</summary>
    public string RunJsonPath { get; }

    /// <summary>Fails the test if the site did not pass, with each finding's message and fix, and the report's path.</summary>
    /// <param name="failOn">The lowest severity that fails it.</param>
    /// <exception cref="CheckFailedException">The site has a fault.</exception>
    [StackTraceHidden]
    public void AssertPassed(Severity failOn = Severity.Error)
    {
        var failing = Findings.Where(finding => finding.Severity >= failOn).ToList();
        if (Passed && failing.Count == 0) return;
        bool IsExplained(Finding finding) => failing.Any(root => finding.CausedBy == new RootCause(root.Rule, root.Cause));
        string[] parts =
        [
            "The site did not pass bootlens's check.",
            .. failing.Where(finding => !IsExplained(finding)).Select(finding => finding.ToString()),
            $"Report: {ReportPath}",
        ];
        throw new CheckFailedException(string.Join(Environment.NewLine + Environment.NewLine, parts), this);
    }

    private static SavedRun Read(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            return JsonSerializer.Deserialize<SavedRun>(file, Json) ?? throw new JsonException("It is empty.");
        }
        catch (JsonException error)
        {
            throw new BootlensException($"Can't read {path}. Use the same version of the tool and of Bootlens.Testing. {error.Message}");
        }
    }
}
