using Graunt.Laws;
using Graunt.Tests.Inference;
using MathNet.Numerics;

namespace Graunt.Tests.Laws;

public class LawLikelihoodTests
{
    private static readonly Lives Sample = SimulatedLives.Gompertz(700, seed: 1);

    public static TheoryData<string, string> Models => [.. MortalityLaw.All.SelectMany(law =>
        new[] { "sex + score", "sex + age:sex + year + duration", "area + cut(duration, 1, 3) + year + age:year + cut(age, 80)" }.Select(
            terms => (law.Name, terms)))];

    [Theory]
    [MemberData(nameof(Models))]
    public void Derivatives_match_their_difference_quotients(string law, string terms)
    {
        Cells cells = Cells.From(Sample.Entry.Select(Math.Floor), Sample.Dead.Select(died => died ? 2.0 : 0),
            Sample.Exit.Zip(Sample.Entry, (exit, entry) => exit - entry),
            Sample.Covariates, Sample.EntryYears!.Select(Math.Floor), Sample.Entry.Select((_, row) => row % 5.0));
        foreach (MortalityData data in new MortalityData[] { Sample, cells })
        {
            (LawLikelihood likelihood, double[] theta) = Build(law, terms, data);
            DerivativeCheck.Holds(likelihood, theta);
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_likelihood_is_that_of_the_basis_on_the_users_scale(string law, string terms)
    {
        (LawLikelihood likelihood, double[] theta) = Build(law, terms, Sample);
        double[] held = LawBasis.Held(likelihood.Structure, likelihood.Scaling.ToUser(theta.Length).Times(theta));
        var basis = new LawBasis(likelihood.Structure, ParameterDraws.Known(held), null, null);
        (Profile[] profiles, int[] ofRow) = Profiles.Of(Sample, basis);
        double total = 0;
        for (int row = 0; row < Sample.Count; row++)
        {
            Hazard hazard = basis.Follow(profiles[ofRow[row]], new Position(Sample.Entry[row], 0, Sample.EntryYears![row]));
            total += (Sample.Dead[row] ? Math.Log(hazard.Rate(Sample.Exit[row])) : 0) - hazard.Cumulative(Sample.Entry[row],
                Sample.Exit[row]);
        }
        Assert.Equal(total, likelihood.Evaluate(theta, null, null), 1e-8 * Math.Abs(total));
    }

    [Theory]
    [InlineData("gompertz", 0.1)]
    [InlineData("gompertz", 0)]
    [InlineData("gompertz", 1e-9)]
    [InlineData("makeham", -0.05)]
    [InlineData("perks", 0.12)]
    [InlineData("beard", 0)]
    [InlineData("makeham-beard", 0.3)]
    [InlineData("makeham-beard", -0.3)]
    [InlineData("weibull", 2.5)]
    [InlineData("weibull", -1)]
    [InlineData("hermite", 0.05)]
    public void The_integral_of_a_rate_matches_adaptive_quadrature(string name, double slope)
    {
        MortalityLaw law = MortalityLaw.Parse(name);
        var values = new Dictionary<string, double>
        { ["intercept"] = slope < 0 ? 12 : -9, ["age"] = slope, ["makeham"] = -5, ["beard"] = 0.4, ["oldest"] = -0.3 };
        Basis basis = law.Define(new LawStructure(law, Design.Empty, 50).Names.Select(term => (term, values[term]))).Basis;
        Hazard hazard = basis.Follow(Profile.Empty, basis.Start(30));
        double expected = new[] { (30.0, 50.0), (50, 110), (110, 118) }.Sum(span =>
            Integrate.GaussKronrod(hazard.Rate, span.Item1, span.Item2, 1e-12));
        Assert.Equal(expected, hazard.Cumulative(30, 118), 1e-9 * expected);
        var integrals = new double[3];
        hazard.Cumulative([30, 71.5, 118], integrals);
        Assert.Equal(expected, integrals[2], 1e-9 * expected);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(9.0)]
    public void A_power_of_age_is_integrated_from_birth(double shape)
    {
        Lives lives = Lives.FromAges([0, 0, 0.001], [0.5, 80, 3], [false, false, false]);
        var structure = new LawStructure(MortalityLaw.Weibull, Design.Empty, 50);
        var block = new SpellBlock(2);
        new SpellSource(lives, BasisAxes.None).Load(block, 0, 3);
        Array.Fill(block.Coefficients[1], shape - 1);
        new LawKernel(structure, structure.Functions, cells: false).Evaluate(block, derivatives: false);
        for (int row = 0; row < 3; row++)
            Assert.Equal(1, -block.Value[row] * shape / (Math.Pow(lives.Exit[row], shape) - Math.Pow(lives.Entry[row], shape)), 1e-7);
    }

    private static (LawLikelihood, double[]) Build(string law, string terms, MortalityData data)
    {
        var structure = LawStructure.For(MortalityLaw.Parse(law), Design.For(Terms.Parse(terms), data), data);
        double[] theta = [.. structure.Names.Select((name, i) =>
            name switch { "intercept" => -3, "makeham" => -4, "age" => 0.8, _ => 0.3 * Math.Cos(i) })];
        return (new LawLikelihood(structure, new LawScaling(structure, data, Execution.Default), data, Execution.Default), theta);
    }
}
