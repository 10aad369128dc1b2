using Graunt.Pooling.Factors;
using Graunt.Pooling.Missing;

namespace Graunt.Tests.Pooling;

public sealed class AssociationTests
{
    private static readonly double[][] Margins = [[0.7, 0.3], [0.22, 0.56, 0.22]];

    [Fact]
    public void Log_ratio_coordinates_keep_distances_and_lead_back_to_the_shares()
    {
        double[] shares = [0.1, 0.2, 0.3, 0.15, 0.25], back = new double[5], coordinates = Simplex.Coordinates(shares);
        Simplex.Shares(coordinates, back);
        Assert.All(shares.Zip(back), pair => Assert.Equal(pair.First, pair.Second, 1e-14));
        double mean = shares.Average(Math.Log);
        Assert.Equal(shares.Sum(share => Math.Pow(Math.Log(share) - mean, 2)), coordinates.Sum(value => value * value), 1e-13);
    }

    [Theory]
    [InlineData(0, 0, 0, 0.22)]
    [InlineData(0, 1, 0.26, 0.56)]
    [InlineData(1, 1, 0, 0.3)]
    public void Frechet_bounds_follow_from_the_margins(int first, int second, double lower, double upper)
    {
        (double least, double most) = Association.FrechetBounds(Margins, [first, second]);
        Assert.Equal(lower, least, 1e-12);
        Assert.Equal(upper, most, 1e-12);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(-0.75)]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void The_copula_keeps_the_margins_and_gives_sheppards_quadrant_probability(double correlation)
    {
        FactorGrid grid = Grid(2, 3);
        double[][] kept = Association.Margins(grid, Association.GaussianCopula(grid, Margins, [[0, 1], [2, 0, 1]], correlation));
        Assert.All(kept.SelectMany(m => m).Zip(Margins.SelectMany(m => m)), pair => Assert.Equal(pair.Second, pair.First, 1e-10));
        double[] halves = Association.GaussianCopula(Grid(2, 2), [[0.5, 0.5], [0.5, 0.5]], [[0, 1], [0, 1]], correlation);
        Assert.Equal(0.25 + (Math.Asin(correlation) / Math.Tau), halves[0], 1e-10);
    }

    [Fact]
    public void Three_equally_correlated_factors_have_the_known_octant_probability() =>
        Assert.Equal(0.125 + (3 * Math.Asin(0.75) / (4 * Math.PI)),
            Association.GaussianCopula(Grid(2, 2, 2), [[0.5, 0.5], [0.5, 0.5], [0.5, 0.5]], [[0, 1], [0, 1], [0, 1]], 0.75)[0], 1e-10);

    private static FactorGrid Grid(params int[] levels) =>
        new([.. levels.Select((count, factor) =>
            new BasisVariable($"f{factor}", [.. Enumerable.Range(0, count).Select(level => $"l{level}")]))]);
}
