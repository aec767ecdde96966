using Bootlens.Testing;
using Microsoft.VisualStudio.TestTools.UnitTesting;

[TestClass]
public class BootTests
{
    /// <summary>A URL, a published folder or a project.</summary>
    private static readonly string App = Environment.GetEnvironmentVariable("APP") ?? "src/Shop";

    [TestMethod]
    public async Task EveryFileIsIntact()
    {
        var result = await Site.CheckAsync(App, new() { Arguments = ["--no-browser"] });
        var damaged = result.Findings.Where(finding => finding is { Severity: Severity.Error, CausedBy: null });
        Assert.IsEmpty(damaged, $"{string.Join('\n', damaged)}\nReport: {result.ReportPath}");
    }
}
