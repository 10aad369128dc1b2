using Graunt.Laws;
using Graunt.Simulation;
using Graunt.Valuation;

namespace Graunt.Benchmarks;

/// <summary>
/// 100,000 simulated lives under 10,000 draws, against valuing each life on its own under 20. Every life has a different age, and with
/// log(amount) in the basis a different profile too. Setting up fails unless the two agree to 0.01% on those 20 draws.
/// </summary>
public class CapitalBenchmarks
{
    private const int Lives = 100_000, FewDraws = 20;

    private readonly CapitalOptions options = new() { Interest = Interest.Annual(0.01), Draws = 10_000 };
    private Basis basis = null!;
    private Book book = null!;

    [Params("sex + area", "sex + area + log(amount)")]
    public string Model { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        Basis truth = Simulated.Truth;
        SimulationOptions study = Simulated.Study with { Lives = 10_000, Term = 10 };
        basis = MortalityLaw.Gompertz.Fit(truth.Simulate(study), Terms.Parse(Model)).Basis;
        Lives members = truth.Simulate(study with { Lives = Lives, EntryAges = (55, 100) });
        book = Book.From(members.Entry, ((NumericCovariate)members.Column("amount")).Values, members.Covariates);

        double[] shared = basis.Capital(book, options with { Draws = FewDraws }).Value.Draws.ToArray();
        double gap = LifeByLife().Order().Zip(shared, (exact, value) => Math.Abs((value / exact) - 1)).Max();
        Console.WriteLine($"// Largest relative gap over {FewDraws} draws: {Words.Number(gap, 2)}");
        if (!(gap < 1e-4)) throw new InvalidOperationException("The shared valuation does not agree with the one made life by life.");
    }

    /// <summary>Each life's payments are laid out once, and serve all 20 draws.</summary>
    [Benchmark(Baseline = true)]
    public double[] LifeByLife()
    {
        var risks = new BookRisks(basis, book, options);
        var draws = new DrawSet(basis, FewDraws, Execution.Default.Seed);
        return Array.ConvertAll(risks.LifeByLife([.. Enumerable.Range(0, FewDraws).Select(draws.Make)], Execution.Default), risks.Total);
    }

    [Benchmark]
    public CapitalResult Capital() => basis.Capital(book, options);
}
