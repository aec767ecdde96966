namespace Bootlens.Testing;

/// <summary>bootlens could not do its job, so nothing is known about the site.</summary>
/// <param name="message">Why not.</param>
public sealed class BootlensException(string message) : Exception(message);

/// <summary>The site has a fault. Every test framework shows this as a failed test.</summary>
/// <param name="message">The findings, their fixes and the report's path.</param>
/// <param name="result">The check that found it.</param>
public sealed class CheckFailedException(string message, CheckResult result) : Exception(message)
{
    /// <summary>The check that found the fault.</summary>
    public CheckResult Result { get; } = result;
}
