using Graunt.MultiState;
using Graunt.Tests.Inference;
using static Graunt.Tests.MultiState.SimulatedVisits;

namespace Graunt.Tests.MultiState;

public sealed class VisitsLikelihoodTests
{
    private const double Falling = 0.1, Dying = 0.02, DyingIll = 0.3, Leaving = Falling + Dying;

    private static readonly MultiStateModel Progressive = Model("well,ill,constant", "well,dead,constant", "ill,dead,constant");

    [Theory]
    [InlineData("constant", "constant", VisitLikelihood.Exact, null, "", "")]
    [InlineData("constant", "constant", VisitLikelihood.OneJump, null, "", "dead")]
    [InlineData("gompertz", "weibull,until=90", VisitLikelihood.Exact, 60.0, "", "")]
    [InlineData("piecewise,cuts=66:75", "gompertz", VisitLikelihood.OneJump, 58.0, "", "")]
    [InlineData("piecewise,cuts=70", "constant", VisitLikelihood.Exact, null, "ill", "")]
    [InlineData("weibull", "gompertz", VisitLikelihood.Exact, 60.0, "all", "dead")]
    public void The_gradient_matches_its_difference_quotients(
        string moving, string dying, VisitLikelihood likelihood, double? startAge, string dated, string undated)
    {
        var options = new MultiStateOptions
        {
            Terms = Terms.Parse("score"),
            Likelihood = likelihood,
            StartAge = startAge,
            Dated = dated.Split(',', StringSplitOptions.RemoveEmptyEntries),
            Undated = undated.Split(',', StringSplitOptions.RemoveEmptyEntries),
        };
        MultiStateModel model = Model($"well,ill,{moving}", "ill,well,constant,terms=none", $"well,dead,{dying}", $"ill,dead,{dying}");
        var problem = new VisitsProblem(model, Panel(40, 1, dated.Length > 0, dated.Length > 0 ? 0 : 0.2), options, Execution.Default);
        var random = new RandomStream(2);

        DerivativeCheck.Holds(problem.Likelihood, Array.ConvertAll(problem.Start(), value => value + (0.3 * random.NextNormal())));
    }

    [Fact]
    public void Each_kind_of_row_contributes_its_closed_form()
    {
        double well = Math.Exp(-Leaving * 5), ill = Falling / (DyingIll - Leaving) * (well - Math.Exp(-DyingIll * 5));

        Assert.Equal(Math.Log(well), Value(["1 60 well", "1 65 well"]), 1e-12);
        Assert.Equal(Math.Log(ill), Value(["1 60 well", "1 65 ill"]), 1e-12);
        Assert.Equal(Math.Log(well + ill), Value(["1 60 well", "1 65 alive"]), 1e-12);
        Assert.Equal(Math.Log(well + ill), Value(["1 60 well", "1 62 ", "1 65 well|ill"]), 1e-11);
        Assert.Equal(Math.Log((well * Dying) + (ill * DyingIll)), Value(["1 60 well", "1 65 dead"]), 1e-12);
        Assert.Equal(Math.Log((well * Dying) + (ill * DyingIll)), Value(["1 60 well", "1 63 alive", "1 65 dead"]), 1e-11);
        Assert.Equal(Math.Log(1 - well - ill), Value(["1 60 well", "1 65 dead", "1 70 dead"], new() { Undated = ["dead"] }), 1e-12);
        Assert.Equal(Math.Log(well * Falling), Value(["1 60 well", "1 65 ill"], new() { Dated = ["ill"] }), 1e-12);
        Assert.Equal(Math.Log(well * Dying), Value(["1 60 well", "1 65 dead"], new() { Dated = ["all"] }), 1e-12);
        Assert.Equal(Math.Log(well * Dying), Value(["1 60 well", "1 65 dead", "1 65 well"]), 1e-12);
        Assert.Equal(Math.Log((ill + Math.Exp(-DyingIll * 5)) / 2), Value(["1 65 ill"], new() { StartAge = 60 }), 1e-11);
    }

    [Fact]
    public void One_jump_leaves_out_the_paths_that_return()
    {
        double[] rates = [Falling, 0.2, Dying, DyingIll];
        var oneJump = new MultiStateOptions { Likelihood = VisitLikelihood.OneJump };
        double once = Falling / (0.5 - Leaving) * (Math.Exp(-Leaving * 5) - Math.Exp(-0.5 * 5));

        Assert.Equal(-Leaving * 5, Value(["1 60 well", "1 65 well"], oneJump, Constant, rates), 1e-12);
        Assert.Equal(Math.Log(once), Value(["1 60 well", "1 65 ill"], oneJump, Constant, rates), 1e-12);
        Assert.True(Value(["1 60 well", "1 65 well"], null, Constant, rates) > (-Leaving * 5) + 0.05);
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(3)]
    [InlineData(700)]
    public void Repeated_and_complex_eigenvalues_need_no_special_care(double time)
    {
        string[] rows = ["1 0 a", $"1 {Words.Exact(time)} c"];
        double cycled = (1 + (2 * Math.Exp(-1.5 * time) * Math.Cos((Math.Sqrt(3) / 2 * time) - (2 * Math.Tau / 3)))) / 3;

        double line = Value(rows, null, Model("a,b,constant", "b,c,constant", "c,d,constant"), [1, 1, 1]);
        double cycle = Value(rows, null, Model("a,b,constant", "b,c,constant", "c,a,constant"), [1, 1, 1]);

        Assert.Equal(Math.Log(time * time / 2) - time, line, 1e-9);
        Assert.Equal(Math.Log(cycled), cycle, 1e-7);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(1.5)]
    [InlineData(6)]
    public void A_Weibull_law_is_integrated_accurately_from_age_zero(double shape)
    {
        var problem = new VisitsProblem(Model("well,dead,weibull"), Rows("1 0 well", "1 4 dead"), new(), Execution.Default);
        double[] theta = [-2, (shape - 1) * problem.Rates.AgeSpread / problem.Rates.AgeCentre];
        double rate = Math.Exp(-2) * Math.Pow(4 / problem.Rates.AgeCentre, shape - 1);

        Assert.Equal(Math.Log(rate) - (rate * 4 / shape), problem.Likelihood.Evaluate(theta, null, null), 1e-9);
    }

    [Fact]
    public void The_likelihood_agrees_with_the_solver_that_values_the_model()
    {
        var problem = new VisitsProblem(IllnessDeath, Rows("1 61.5 well", "1 93 ill"), new(), Execution.Default);
        double[] theta = [-2, 0.5, -2, -3.5, 0.8, -2, 0.4];
        var basis = (MarkovBasis)IllnessDeath.Define(problem.Layout.Names.Zip(problem.Rates.ToUserScale().Times(theta))).Basis;

        Assert.Equal(Math.Log(basis.Probability("well", "ill", 61.5, 93).Value), problem.Likelihood.Evaluate(theta, null, null), 1e-6);
    }

    private static double Value(string[] rows, MultiStateOptions? options = null, MultiStateModel? model = null, double[]? rates = null)
    {
        var problem = new VisitsProblem(model ?? Progressive, Rows(rows), options ?? new(), Execution.Default);
        var theta = new double[problem.Layout.Count];
        Array.ConvertAll(rates ?? [Falling, Dying, DyingIll], Math.Log).CopyTo(theta, 0);
        return problem.Likelihood.Evaluate(theta, null, null);
    }
}
