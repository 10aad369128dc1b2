namespace Graunt.Tests.Inference;

public class GraduationTestsTests
{
    [Fact]
    public void Four_deviations_above_then_two_below_give_the_figures_worked_by_hand()
    {
        GraduationTest[] tests = GraduationTests.Run(new[] { 110, 110, 110, 110, 80, 80 }.Select(deaths => new Residual(1, deaths, 100)),
            parameters: 2);
        Assert.Equal([12, 4, 2, 5.0 / 12], tests.Select(test => test.Statistic!.Value), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(7 * Math.Exp(-6), tests[0].PValue!.Value, 1e-12);
        Assert.Equal(2 * (1 + 6 + 15) / 64.0, tests[1].PValue!.Value, 1e-12);
        Assert.Equal(2 / 15.0, tests[2].PValue!.Value, 1e-12);
        Assert.StartsWith("Fails", tests[0].Verdict);
    }

    [Fact]
    public void Thin_data_is_not_tested() =>
        Assert.All(GraduationTests.Run(Enumerable.Repeat(new Residual(1, 0, 0.2), 40), 2), test => Assert.Null(test.PValue));
}
