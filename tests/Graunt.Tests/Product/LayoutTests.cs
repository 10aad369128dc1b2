using System.Text.RegularExpressions;

namespace Graunt.Tests.Product;

public sealed partial class LayoutTests
{
    private static readonly string[] Foundations = ["Numerics", "Data", "Bases", "Inference"];

    // The foundations are imported everywhere, and any other folder only by a using line.
    [Fact]
    public void The_librarys_folders_depend_one_way_and_valuation_knows_no_method()
    {
        Dictionary<string, string[]> uses = Directory.GetDirectories(Path.Combine(Workspace.Root, "src", "Graunt")).ToDictionary(
            folder => Path.GetFileName(folder),
            folder => Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories).SelectMany(file =>
                Using().Matches(File.ReadAllText(file)))
                .Select(match => match.Groups[1].Value).Except([Path.GetFileName(folder), .. Foundations]).ToArray());
        Assert.All(Foundations.Append("Valuation"), folder => Assert.Empty(uses[folder]));
        Assert.Equal(["Valuation"], uses["Simulation"]);

        var settled = new HashSet<string>();
        while (uses.Keys.Except(settled).FirstOrDefault(folder => settled.IsSupersetOf(uses[folder])) is { } next) settled.Add(next);
        Assert.Empty(uses.Keys.Except(settled));
    }

    [GeneratedRegex(@"^using Graunt\.(\w+)", RegexOptions.Multiline)]
    private static partial Regex Using();
}
