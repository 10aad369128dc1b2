using Graunt.Segments;
using static Graunt.Tests.Segments.Samples;

namespace Graunt.Tests.Segments;

public sealed class RiskSetTests
{
    [Theory]
    [InlineData(1, 5)]
    [InlineData(7, 1)]
    [InlineData(64, 300)]
    [InlineData(1000, 2000)]
    public void Span_sums_equal_direct_sums_even_across_two_hundred_orders_of_magnitude(int slots, int rows)
    {
        var random = new Random(slots);
        int[] from = [.. Enumerable.Range(0, rows).Select(_ => random.Next(slots))];
        int[] to = [.. from.Select((first, row) => random.Next(first, Math.Min(slots, first + (row % 2 == 0 ? 4 : slots)) + 1))];
        double[] byRow = [.. to.Select(end => Math.Pow(10, -200.0 * end / slots))], spread = new double[slots], gathered = new double[rows];
        double[] bySlot = [.. spread.Select((_, slot) => Math.Pow(10, -200.0 * slot / slots))];
        var sums = new SpanSums(from, to, slots);

        sums.Spread(byRow, null, spread);
        sums.Load(bySlot);
        sums.Gather(0, gathered);

        for (int slot = 0; slot < slots; slot++)
            Close(byRow.Where((_, row) => from[row] <= slot && slot < to[row]).Sum(), spread[slot], 1e-13);
        for (int row = 0; row < rows; row++) Close(bySlot[from[row]..to[row]].Sum(), gathered[row], 1e-13);
    }

    [Fact]
    public void The_grid_sorts_and_counts_ages_however_they_are_bunched()
    {
        var random = new Random(1);
        double[] ages = [.. Enumerable.Range(0, 3000).Select(i => i % 3 == 0 ? 70 + (random.Next(500) * 1e-6) : random.Next(400) / 4.0)];
        double[] distinct = [.. ages.Distinct().Order()];
        var grid = new AgeGrid(ages);
        Assert.Equal(distinct, grid.Ages);
        Assert.All(ages.Append(-1).Append(500), age => Assert.Equal(distinct.Count(other => other <= age), grid.CountUpTo(age)));
    }

    [Fact]
    public void Exposure_is_split_at_birthdays_and_a_death_on_one_belongs_to_the_year_before()
    {
        var years = new YearsOfAge(Spells((60.5, 63, true, 0), (61, 61.25, true, 0), (62, 62, false, 0), (60.75, 61.5, false, 0),
            (63, 63, false, 0)));
        Assert.Equal([0.75, 1.75, 1], years.Exposure().Values);
        Assert.Equal([0, 1, 1], years.Deaths().Values);
    }

    [Theory]
    [InlineData(CoxTies.Efron)]
    [InlineData(CoxTies.Breslow)]
    [InlineData(CoxTies.Exact)]
    public void The_partial_likelihood_has_the_derivatives_that_it_claims(CoxTies ties)
    {
        Lives lives = Patterned();
        var design = new ScaledDesign(Design.For(Terms.Parse("score + area"), lives), lives, Execution.Default);
        var sets = RiskSets.AtDeaths(lives, Strata.Of(lives, ["sex"], Terms.None), Execution.Default);
        double[][] x = sets.Arrange(design.Values, Execution.Default);
        Inference.DerivativeCheck.Holds(ties == CoxTies.Exact
            ? new ExactLikelihood(sets, x, design.Design.Names, Execution.Default)
            : new PartialLikelihood(sets, x, design.Design.Names, ties == CoxTies.Efron, Execution.Default), [0.3, -0.5, 0.2]);
    }
}
