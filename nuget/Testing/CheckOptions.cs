namespace Bootlens.Testing;

/// <summary>How to check a site. A relative path is looked for from the current folder upwards.</summary>
public sealed record CheckOptions
{
    /// <summary>A <c>bootlens.config.json</c>, for severities, ignores and budgets. Without it, none is read.</summary>
    public string? ConfigFile { get; init; }

    /// <summary>Serves a folder as this host would, such as <c>iis</c> or <c>azure-swa</c>.</summary>
    public string? Host { get; init; }

    /// <summary>Routes to open directly too.</summary>
    public IReadOnlyList<string> Routes { get; init; } = [];

    /// <summary>A test account to sign in with first, as <c>user:password</c>. It is not put on the command line.</summary>
    public string? SignIn { get; init; }

    /// <summary>The longest wait for one boot. The default is a minute.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>Any further flags of <c>bootlens check</c>, one word to an item.</summary>
    public IReadOnlyList<string> Arguments { get; init; } = [];

    /// <summary>Each check's report gets a new folder in this one. The default is <c>bootlens-report</c> beside the tests' assembly.</summary>
    public string? ReportFolder { get; init; }

    /// <summary>The path of the bootlens program. The default is <c>BOOTLENS_TOOL</c>, or else the tool of this package's version.</summary>
    public string? Tool { get; init; }
}
