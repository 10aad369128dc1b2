namespace Graunt.Tests.Product;

public sealed class ExampleTests(SharedBrowser browser) : IClassFixture<SharedBrowser>, IDisposable
{
    private readonly Workspace workspace = new();

    public static TheoryData<string> Studies =>
        [.. Directory.GetFiles(Path.Combine(Workspace.Root, "examples"), "*.toml").Select(path => Path.GetFileName(path))];

    public void Dispose() => workspace.Dispose();

    [Theory]
    [MemberData(nameof(Studies))]
    public async Task An_example_study_runs_and_its_report_opens_cleanly(string name)
    {
        string study = Path.Combine(Workspace.Root, "examples", name);
        JsonResult result = Workspace.Json("run", study, "--folder", workspace.Folder);
        Assert.Equal(File.ReadLines(study).Count(line => line == "[[step]]"), result.Rows("steps").Length);

        OpenedPage page = await browser.Open(workspace.PathOf("report.html"));
        Assert.NotEqual(0, page.Charts);
        Assert.DoesNotContain("NaN", page.Text);
    }
}
