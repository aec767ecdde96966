using System.Text;

namespace Bootlens.Testing;

/// <summary>How bad a finding is. A higher value is worse.</summary>
public enum Severity
{
    /// <summary>Worth knowing.</summary>
    Info,

    /// <summary>It works, and the next deploy, a slow network or another browser will hurt.</summary>
    Warning,

    /// <summary>Some visitor is broken today, or a warm load is not free of downloads.</summary>
    Error,
}

/// <summary>One thing that was seen.</summary>
/// <param name="Seen">What was seen, in words.</param>
/// <param name="Url">The file or request that it is about, if there is one.</param>
public sealed record Evidence(string Seen, string? Url);

/// <summary>Names the finding that explains another.</summary>
/// <param name="Rule">The id of its rule.</param>
/// <param name="Cause">Its cause.</param>
public sealed record RootCause(string Rule, string Cause);

/// <summary>A fault of the site, with its cause and its fix.</summary>
public sealed record Finding
{
    private const int EvidenceShown = 3;

    /// <summary>The rule's id, such as <c>integrity/mismatch</c>. <c>bootlens explain</c> lists them.</summary>
    public required string Rule { get; init; }

    /// <summary>Which of the rule's causes it is, such as <c>line-endings</c>.</summary>
    public required string Cause { get; init; }

    /// <summary>How bad it is.</summary>
    public required Severity Severity { get; init; }

    /// <summary>The name of the site, or of its page, that has the fault.</summary>
    public required string Deployment { get; init; }

    /// <summary>What is wrong.</summary>
    public required string Message { get; init; }

    /// <summary>What to change.</summary>
    public required string Fix { get; init; }

    /// <summary>The files at fault.</summary>
    public required IReadOnlyList<string> Urls { get; init; }

    /// <summary>What shows it.</summary>
    public required IReadOnlyList<Evidence> Evidence { get; init; }

    /// <summary>Set if this is only a consequence of another finding.</summary>
    public RootCause? CausedBy { get; init; }

    /// <summary>The rule, the message, the first of the evidence, and the fix.</summary>
    public override string ToString()
    {
        var text = new StringBuilder($"{Severity.ToString().ToLowerInvariant()} {Rule}");
        text.AppendLine(Cause == "unknown" ? "" : $" ({Cause})").AppendLine($"  {Message}");
        foreach (var (seen, url) in Evidence.Take(EvidenceShown))
            text.AppendLine(url is null ? $"  - {seen}" : $"  - {url}: {seen}");
        if (Evidence.Count > EvidenceShown) text.AppendLine($"  - and {Evidence.Count - EvidenceShown} more in the report");
        return text.Append($"  Fix: {Fix}").ToString();
    }
}
