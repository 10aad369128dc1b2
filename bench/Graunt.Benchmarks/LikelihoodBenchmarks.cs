using Graunt.Laws;
using Graunt.MultiState;
using Graunt.Segments;
using Graunt.Simulation;

namespace Graunt.Benchmarks;

/// <summary>One evaluation of a likelihood with its gradient and information, which is the cost of one step of a fit.</summary>
public class LikelihoodBenchmarks
{
    private Likelihood likelihood = null!;
    private double[] theta = [];

    [GlobalSetup(Target = nameof(Gompertz))]
    public void SetUpGompertz() => SetUpLaw(MortalityLaw.Gompertz);

    [GlobalSetup(Target = nameof(Makeham))]
    public void SetUpMakeham() => SetUpLaw(MortalityLaw.Makeham);

    [GlobalSetup(Target = nameof(Cox))]
    public void SetUpCox()
    {
        Lives lives = Simulated.ByAges();
        var design = new ScaledDesign(Design.For(Simulated.Terms, lives), lives, Execution.Default);
        var sets = RiskSets.AtDeaths(lives, Strata.None(lives), Execution.Default);
        double[][] columns = sets.Arrange(design.Values, Execution.Default);
        likelihood = new PartialLikelihood(sets, columns, design.Design.Names, efron: true, Execution.Default);
        theta = new double[design.Size];
    }

    /// <summary>10,000 lives seen every two years, with intensities that rise with age.</summary>
    [GlobalSetup(Target = nameof(SeveralStates))]
    public void SetUpSeveralStates()
    {
        var model = new MultiStateModel(
            Transition.Gompertz("well", "ill"), Transition.Gompertz("well", "dead"), Transition.Constant("ill", "dead"));
        var truth = (MultiStateBasis)model.Define([("well->ill:intercept", -13), ("well->ill:age", 0.115), ("well->dead:intercept", -11),
            ("well->dead:age", 0.1), ("ill->dead:intercept", -1.5)]).Basis;
        var study = new SimulationOptions { Lives = 10_000, Term = 10, Profile = new Profile([("state", "well")]) };
        Visits visits = truth.SimulateVisits(study, new VisitPlan { Every = 2 });
        var problem = new VisitsProblem(model, visits, new MultiStateOptions(), Execution.Default);
        (likelihood, theta) = (problem.Likelihood, problem.Start());
    }

    [Benchmark]
    public double Gompertz() => Evaluate();

    [Benchmark]
    public double Makeham() => Evaluate();

    [Benchmark]
    public double Cox() => Evaluate();

    [Benchmark]
    public double SeveralStates() => Evaluate();

    private void SetUpLaw(MortalityLaw law)
    {
        Lives lives = Simulated.ByAges();
        var structure = LawStructure.For(law, Design.For(Simulated.Terms, lives), lives);
        likelihood = new LawLikelihood(structure, new LawScaling(structure, lives, Execution.Default), lives, Execution.Default);
        theta = [.. structure.Names.Select(name => name switch { "intercept" => -3.5, "age" => 1, "makeham" => -7, _ => 0 })];
    }

    // The parameters move a little, so that nothing is answered from the evaluation before.
    private double Evaluate()
    {
        theta[0] += 1e-9;
        return likelihood.Evaluate(theta, new double[theta.Length], new Matrix(theta.Length, theta.Length));
    }
}
