using Graunt.Segments;
using static Graunt.Tests.Segments.Samples;

namespace Graunt.Tests.Segments;

public sealed class BandingTests
{
    [Fact]
    public void Wards_method_agrees_with_R_on_the_effects_of_the_pension_thesis()
    {
        // The standardised effects of its Table A.3, with X for 9X. The groups and the height are from R's hclust with ward.D2.
        (char Code, double Effect)[] levels = [.. "ABCDEFGHIJKLMNOX"
            .Zip([-1.258, -1.399, -1.537, -0.881, -0.995, -0.420, 0.138, 0.288, 0.472, 1.183, 1.575, -0.069, -0.066, 0.553, 1.268, 1.016])
            .OrderBy(level => level.Second)];
        Merge[] merges = Ward.Cluster([.. levels.Select(level => level.Effect)], Columns.Ones(16));
        Assert.Equal(["ABCDEF", "GHILMN", "JKOX"], Ward.Cut(merges, 3)
            .Select(run => string.Concat(levels[run].Select(level => level.Code).Order())));
        Assert.Equal(4.7034761755, merges[^1].Height, 1e-9);
    }

    [Fact]
    public void Levels_are_banded_by_their_mortality_into_a_term_that_a_fit_reads()
    {
        Cells cells = Areas(("A", 1000, 2), ("B", 1000, 1), ("C+D", 1000, 2.1), ("E", 1000, 1.05), ("F", 1000, 4));
        MortalityBands bands = Banding.Find(cells, "area");
        Assert.Equal("group(area, B|E, A|`C+D`, F)", bands.Term);
        Assert.Equal(0.1, bands.Slope, 1e-8);
        Dictionary<string, double> effects = bands.Levels.ToDictionary(level => level.Level, level => level.Effect!.Value.Value);
        Assert.Equal(Math.Log(2), effects["A"] - effects["B"], 1e-8);
        Assert.Equal(Math.Log(4 / 1.025), Cox.Fit(cells, Terms.Parse(bands.Term))["area=F"].Value, 1e-6);
    }

    [Fact]
    public void Weighting_by_deaths_keeps_a_thin_level_from_taking_a_band()
    {
        Cells cells = Areas(("A", 5000, 1), ("B", 5000, 1.3), ("C", 0.2, 5), ("D", 0.1, 0));
        MortalityBands equal = Banding.Find(cells, "area", new BandOptions { Bands = 2 });
        Assert.Equal("group(area, A|B|D, C)", equal.Term);
        Assert.Equal(["no-deaths", "thin-levels"], equal.Warnings.Codes());
        Assert.Equal("group(area, A|D, B|C)",
            Banding.Find(cells, "area", new BandOptions { Bands = 2, Weights = BandWeights.Deaths }).Term);
    }

    [Fact]
    public void An_amount_is_cut_where_mortality_changes_and_only_neighbours_are_joined()
    {
        Lives lives = Simulated(8000, seed: 1, ratio: 2);
        // Men, whose mortality is heavier, hold the middle half of the amounts.
        IEnumerable<double> amounts = Enumerable.Range(0, 8000)
            .Select(row => 1000.37 + (row % 2 == 1 ? 2000 + (row / 2) : (row / 2) + (row < 4000 ? 0 : 4000)));
        Lives with = Lives.FromAges(lives.Entry, lives.Exit, lives.Dead, lives.Covariates[0], new NumericCovariate("amount", amounts));
        MortalityBands bands = Banding.Find(with, "amount", new BandOptions { Quantiles = 8 });
        Assert.Equal("cut(amount, 3000, 7000)", bands.Term);
        Assert.Equal(["<3000", "3000-7000", "7000+"], bands.Bands.Select(band => band.Name));
        Assert.All(Banding.Find(with, "amount", new BandOptions { Quantiles = 4, Terms = Terms.Parse("sex") }).Levels,
            level => Assert.InRange(level.Effect!.Value.Value, -0.1, 0.1));
    }

    [Fact]
    public void More_bands_than_levels_are_refused() =>
        Assert.Contains("2 levels with deaths",
            Assert.Throws<InputException>(() => Banding.Find(Areas(("A", 100, 1), ("B", 100, 2)), "area")).Message);

    private static Cells Areas(params (string Name, double Exposure, double Ratio)[] areas) =>
        Exact([.. areas.Select(area => (area.Name, area.Exposure, (Func<int, double>)(age => area.Ratio * Women(age + 0.5))))]);
}
