using Graunt.Graduation;
using Graunt.Simulation;
using Graunt.Tests.Inference;
using Graunt.Valuation;

namespace Graunt.Tests.Graduation;

public class CoherentTests
{
    private static readonly CarePortfolio Portfolio = new();
    private static readonly CoherentFit Usual = Portfolio.Fit(Portfolio.Options(3000));
    private static readonly Execution Serial = new() { Threads = 1 };

    [Fact]
    public void AtWeightZeroEachStateHasItsOwnSplineAndBand()
    {
        CoherentFit fit = Portfolio.Fit(Portfolio.Options(0));
        SplineFit alone = PSpline.Fit(CareExperience.FromCells(Portfolio.Cells()).Disabled,
            new() { Age = new() { Lambda = 50 }, ExtendTo = 119 }, Serial);
        Assert.Equal(alone.EffectiveParameters, fit.Disabled.EffectiveParameters, 1e-5);
        Assert.All(alone.Rates.Zip(fit.Disabled.Rates),
            pair => Assert.Equal(1, pair.Second.Rate.Upper!.Value / pair.First.Rate.Upper!.Value, 1e-5));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.15)]
    public void TheSharesAreThoseThatTheFittedCurvesProject(double recovery)
    {
        CarePortfolio portfolio = Portfolio with { Recovery = recovery };
        CoherentFit fit = portfolio.Fit(portfolio.Options(3000));
        // The true forces up to the start of the projection, and the fitted ones from it.
        CarePortfolio refitted = portfolio with
        {
            Active = age => age < 80 ? portfolio.Active(age) : fit.Active.Rates[age - 50].Rate.Value,
            Disabled = age => age < 80 ? portfolio.Disabled(age) : fit.Disabled.Rates[age - 50].Rate.Value,
        };
        double error = 0;
        foreach ((IGrouping<int, CarePortfolio.Row> rows, CoherentAge age) in refitted.Rows().GroupBy(row => row.Age).Zip(fit.Ages))
        {
            double share = rows.Where(row => row.State == "disabled").Sum(row => row.Lives) / rows.Sum(row => row.Lives);
            Assert.Equal(share, age.DisabledShare!.Value, 1e-10);
            double implied = double.Lerp(fit.Active.Rates[age.Age - 50].Rate.Value, fit.Disabled.Rates[age.Age - 50].Rate.Value, share);
            error += Math.Pow(implied - age.General, 2);
        }
        Assert.Equal(1, fit.CoherenceError / error, 1e-6);
        Assert.Equal(recovery > 0, fit.Basis.Moves.Contains(new Move("disabled", "active")));
    }

    [Fact]
    public void CoherenceBringsDisabledMortalityCloseToTheHiddenTruth()
    {
        int[] hidden = Rows.Where(70, i => i + 50 > 85);
        double coherent = hidden.Average(i => Math.Abs(Math.Log(Usual.Disabled.Rates[i].Rate.Value / Portfolio.Disabled(i + 50))));
        double separate = hidden.Average(i => Math.Abs(Math.Log(Usual.Disabled.SeparateRates[i] / Portfolio.Disabled(i + 50))));
        Assert.True(coherent < 0.06 && coherent < separate / 2, $"{coherent} against {separate}");
    }

    [Fact]
    public void TheErrorFallsWithEveryWeightUpToAHundredMillion()
    {
        CoherentFit fit = Portfolio.Fit(Portfolio.Options(1e8));
        Assert.Equal(1e8, fit.ErrorByWeight[^1].Weight);
        Assert.All(fit.ErrorByWeight.Zip(fit.ErrorByWeight.Skip(1)), pair => Assert.True(pair.Second.Error < pair.First.Error));
        Assert.DoesNotContain(fit.Warnings, warning => warning.Code == "no-fixed-point");
    }

    [Fact]
    public void TheJointMaximumThatStandsInForAFixedPointIsAtLeastAsLikely()
    {
        double[] general = YearlyRates.Of(Portfolio.Options(0).General!, "", 50, 119);
        (CoherentProblem problem, double[] separate) = Problem(Portfolio, general);
        CoherentSolution joint = JointLikelihood.Maximise(problem, 1000, separate, Serial);
        var likelihood = new JointLikelihood(problem, 1000, [], Serial);
        double[] fixedPoint = FixedPoint.Find(problem, 1000, separate, Serial)!.Theta;
        Assert.True(likelihood.Evaluate(joint.Theta, null, null) > likelihood.Evaluate(fixedPoint, null, null));
        Assert.False(joint.IsFixedPoint);
        Assert.All(problem.Score(joint, Serial)(joint.Theta), slope => Assert.Equal(0, slope, 0.01));
    }

    [Fact]
    public void AToleranceFindsTheWeightThatJustMeetsIt()
    {
        CoherentFit fit = Portfolio.Fit(Portfolio.Options(null) with { Tolerance = 2e-4 });
        Assert.InRange(fit.CoherenceError, 1.999e-4, 2e-4);
        Assert.Equal(fit.CoherenceError, Portfolio.Fit(Portfolio.Options(fit.Weight)).CoherenceError, 1e-8);
        Assert.Equal(0, Portfolio.Fit(Portfolio.Options(null) with { Tolerance = 100 }).Weight);
        Assert.Contains("least coherence error",
            Assert.Throws<InputException>(() => Portfolio.Fit(Portfolio.Options(null) with { Tolerance = 1e-20 })).Message);
    }

    [Fact]
    public void CurvesThatCrossAreWarnedOf()
    {
        CarePortfolio steep = Portfolio with { Active = age => Math.Exp(-12 + (0.11 * age)) };
        Assert.Contains(steep.Fit(steep.Options(1000), seed: null).Warnings, warning => warning.Code == "curves-cross");
        CoherentFit level = Portfolio.Fit(Portfolio.Options(1000) with { Active = new() { Order = 1, Lambda = 50 } });
        Assert.DoesNotContain(level.Warnings, warning => warning.Code == "curves-cross");
    }

    [Fact]
    public void GeneralMortalityOfOtherLivesIsWarnedOf()
    {
        CoherentOptions options = Portfolio.Options(1e6);
        RateTable heavier = RateTable.FromRates(50, YearlyRates.Of(options.General!, "", 50, 119).Select(rate => 1.15 * rate));
        Assert.Contains(Portfolio.Fit(options with { General = heavier }).Warnings, warning => warning.Code == "general-conflicts");
        Assert.DoesNotContain(Usual.Warnings, warning => warning.Code == "general-conflicts");
    }

    [Fact]
    public void TheBootstrapAgreesWithTheNormalLimitsInsideTheDataAndIgnoresTheThreads()
    {
        CareExperience experience = CareExperience.FromCells(Portfolio.Cells());
        CoherentOptions options = Portfolio.Options(3000) with { BootstrapSamples = 100 };
        CoherentFit fit = CoherentGraduation.Fit(experience, options, new() { Threads = 3 });
        Assert.Equal(100, fit.Basis.StoredDraws);
        Assert.InRange(fit.Disabled.Rates[28].Rate.StandardError!.Value / Usual.Disabled.Rates[28].Rate.StandardError!.Value, 0.7, 1.15);
        CoherentFit serial = CoherentGraduation.Fit(experience, options with { BootstrapSamples = 20 }, Serial);
        Assert.Equal(fit.Basis.Draw(1, 19).Rate(100), serial.Basis.Draw(1, 19).Rate(100));
    }

    [Fact]
    public void DrawsSpreadAsTheLimitsSay()
    {
        var disabled = new Profile(("state", "disabled"));
        double[] logs = [.. Enumerable.Range(0, 1000).Select(draw => Math.Log(Usual.Basis.Draw(1, draw).Rate(95, disabled)))];
        Estimate rate = Usual.Disabled.Rates[45].Rate;
        Assert.Equal(1, Estimate.FromDraws(0, logs).StandardError!.Value * rate.Value / rate.StandardError!.Value, 0.07);
    }

    [Fact]
    public void IncidenceIsGraduatedFromTheOnsetsAndVariesInTheDraws()
    {
        CoherentFit fit = Portfolio.Fit(Portfolio.Options(3000) with { Incidence = null });
        Assert.All(fit.Incidence!.Rates.Where(cell => cell.Age is >= 65 and <= 85),
            cell => Assert.Equal(1, cell.Rate.Value / Portfolio.Incidence(cell.Age), 0.06));
        Assert.NotEqual(((CareBasis)fit.Basis.Draw(1, 0)).Rates.Incidence, ((CareBasis)fit.Basis.Draw(1, 1)).Rates.Incidence);
    }

    [Fact]
    public void TheDurationSurfaceFindsTheHighMortalityOfTheFirstYear()
    {
        CarePortfolio portfolio = Portfolio with { FirstYear = 2.5 };
        CoherentFit fit = portfolio.Fit(portfolio.Options(3000), seed: null);
        Assert.True(fit.CoherenceError < 1e-3 && fit.Basis.DependsOnStay(1));
        var disabled = new Profile(("state", "disabled"));
        Assert.Equal(1, fit.Basis.Rate(80, disabled, duration: 0.5) / (2.5 * portfolio.Disabled(80)), 0.03);
        Assert.Equal(1, fit.Basis.Rate(80, disabled, duration: 9) / portfolio.Disabled(80), 0.03);
        Assert.True(fit.Basis.Rate(100, disabled, duration: 0.5) > 1.3 * fit.Basis.Rate(100, disabled, duration: 3));
    }

    [Fact]
    public void SharingWorkBetweenCohortsOfClaimsChangesNoProbability()
    {
        CarePortfolio portfolio = Portfolio with { FirstYear = 2.5, Recovery = 0.1 };
        MultiStateBasis basis = portfolio.Fit(portfolio.Options(0), seed: null).Basis;
        Assert.InRange(basis.UltimateStay, 1, 20);
        Assert.All(Years(basis).Zip(Years(new Opaque(basis))), pair => Assert.Equal(pair.Second, pair.First, 1e-9));

        static double[] Years(MultiStateBasis states) => Occupancy.Solve(states, Profile.Empty, states.Start(70.3, 0.4), [0.6, 0.4, 0],
            [71, 83.5, 100], new() { Force = 0.02 }).Years.Values;
    }

    [Fact]
    public void WithConstantForcesThePremiumIsThatOfTheClosedForm()
    {
        var constant = new CarePortfolio { Active = _ => 0.2, Disabled = _ => 0.5, Incidence = _ => 0.1 };
        CoherentFit fit = constant.Fit(constant.Options(1000), seed: null);
        // Claims arise at force i and each is worth 1/(μ + δ), for as long as premiums are paid.
        Assert.Equal(0.1 / (0.5 + Math.Log(1.02)), Premium(fit), 1e-5);
    }

    [Theory]
    [InlineData(null, 0.0, 0.003)]
    [InlineData(null, 0.2, 0.003)]
    [InlineData(2.5, 0.0, 0.02)]
    public void AContinuousProjectionFollowsTheBasisItself(double? firstYear, double recovery, double tolerance)
    {
        CarePortfolio portfolio = Portfolio with { FirstYear = firstYear, Recovery = recovery };
        CoherentFit fit =
            portfolio.Fit(portfolio.Options(0) with { Projection = ShareProjection.Continuous, ProjectFrom = 55 }, seed: null);
        Occupancy lives = Occupancy.Solve(fit.Basis, Profile.Empty, fit.Basis.Start(50), [1, 0, 0], [95.5]);
        Assert.Equal(1, fit.Ages[45].DisabledShare!.Value / (lives.Probability[0, 1] / lives.Alive(0)), tolerance);
    }

    [Fact]
    public void SimulatedLivesClaimAsOftenAsTheBasisExpects()
    {
        Visits paths =
            Usual.Basis.SimulateVisits(new() { Lives = 4000, EntryAges = (60, 60), Profile = new(("state", "active")) }, execution: Serial);
        double expected = Occupancy.Solve(Usual.Basis, Profile.Empty, Usual.Basis.Start(60), [1, 0, 0], [120]).Flow[0, 0];
        Assert.Equal(expected, Rows.Where(paths.Count, row => paths.State.Text(row) == "disabled").Length / 4000.0, 0.025);
    }

    [Fact]
    public void BothLikelihoodsHaveTheRightDerivatives()
    {
        // General mortality below the implied, so that the exact Hessian is definite and is the one given.
        double[] general = [.. CarePortfolio.Ages.Select(_ => 1e-3)];
        (CoherentProblem problem, double[] theta) = Problem(Portfolio with { FirstYear = 2, Lives = 500 }, general);
        DerivativeCheck.Holds(problem.Likelihood(10, theta), theta);
        DerivativeCheck.Holds(new JointLikelihood(problem, 10, [], Serial), theta);
    }

    // Few coefficients, fitted apart to the expected deaths.
    private static (CoherentProblem Problem, double[] Separate) Problem(CarePortfolio portfolio, double[] general)
    {
        CareExperience experience = CareExperience.FromCells(portfolio.Cells(seed: null));
        var options = new SplineOptions { Age = new() { KnotSpacing = 20 }, ExtendTo = 119 };
        SplineOptions ofDisabled = options with { Duration = portfolio.FirstYear is null ? null : new() { KnotSpacing = 3 } };
        PenalisedPoisson active = new(PSpline.Count(experience.Active, options, "", Serial), [5, 0]);
        PenalisedPoisson disabled = new(PSpline.Count(experience.Disabled, ofDisabled, "", Serial), [5, 2]);
        var curves = new CareCurves(active.Surface, disabled.Surface, null, [.. CarePortfolio.Ages.Select(portfolio.Incidence)], null);
        return (new CoherentProblem(curves, [active, disabled], general, 30, ShareProjection.Yearly),
            [.. active.Require(null, Serial).Theta, .. disabled.Require(null, Serial).Theta]);
    }

    private static double Premium(CoherentFit fit) => fit.Basis.Value(new ValueOptions
    {
        Ages = [60],
        Interest = Interest.Annual(0.02),
        Profile = new(("state", "active")),
        Product = new() { Annuities = [("disabled", 1)] },
        Draws = 0,
    }, Serial).Rows[0].States!.Product!.Premium!.Value.Value;

    // The same intensities, with nothing said of where they are constant or where they stop depending on the stay.
    private sealed class Opaque(MultiStateBasis basis) : MultiStateBasis
    {
        public override string Name => basis.Name;

        public override IReadOnlyList<string> States => basis.States;

        public override IReadOnlyList<Move> Moves => basis.Moves;

        public override BasisAxes Axes => basis.Axes;

        internal override bool DependsOnStay(int state) => basis.DependsOnStay(state);

        internal override Hazard Intensity(int move, Profile profile, Position start) => new Force(basis.Intensity(move, profile, start));

        private sealed class Force(Hazard hazard) : Hazard
        {
            public override double Rate(double age) => hazard.Rate(age);

            public override IEnumerable<double> Breaks(double from, double to) => hazard.Breaks(from, to);

            public override double Cumulative(double from, double to) => hazard.Cumulative(from, to);
        }
    }
}
