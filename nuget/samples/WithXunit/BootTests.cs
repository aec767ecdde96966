using Bootlens.Testing;
using Xunit;

public class BootTests
{
    /// <summary>A URL, a published folder or a project.</summary>
    private static readonly string App = Environment.GetEnvironmentVariable("APP") ?? "src/Shop";

    [Fact]
    public async Task TheAppBoots()
    {
        var result = await Site.CheckAsync(App);
        result.AssertPassed();
    }
}
