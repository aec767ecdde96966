using Bootlens.Testing;
using NUnit.Framework;

public class BootTests
{
    /// <summary>A URL, a published folder or a project.</summary>
    private static readonly string App = Environment.GetEnvironmentVariable("APP") ?? "src/Shop";

    [Test]
    public async Task TheAppBootsAtADeepLink()
    {
        var result = await Site.CheckAsync(App, new() { Routes = ["orders"], Timeout = TimeSpan.FromMinutes(2) });
        TestContext.AddTestAttachment(result.ReportPath);
        result.AssertPassed();
    }
}
