using Graunt.Valuation;

namespace Graunt.Tests.Valuation;

public class CapitalTests
{
    private static readonly CapitalOptions Options = new() { Interest = Interest.Annual(0.02), Draws = 20 };
    private static readonly BasisVariable Amount = new("amount", 5000);

    public static TheoryData<string> Kinds =>
        ["sex", "monthly", "temporary", "assurance", "log amount", "banded", "cohort and duration", "rough"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Sharing_work_agrees_with_valuing_life_by_life(string kind)
    {
        (Basis basis, CapitalOptions options) = Case(kind);
        Book book = RandomBook(600);
        CapitalResult result = basis.Capital(book, options);
        var risks = new BookRisks(basis, book, options);
        double[] exact = [.. risks.LifeByLife([basis, .. Enumerable.Range(0, 20).Select(draw => basis.Draw(1, draw))], Execution.Default)
            .Select(risks.Total)];
        Assert.Equal(1, result.Value.BestEstimate / exact[0], 1e-12);
        Assert.All(exact[1..].Order().Zip(result.Value.Sorted), pair => Assert.Equal(1, pair.Second / pair.First, 1e-4));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.1)]
    public void A_large_book_needs_few_survival_curves_for_each_draw(double roughness)
    {
        int curves = 0;
        var basis = new TestBasis((profile, _, z) =>
        {
            Interlocked.Add(ref curves, z[0] == 0 ? 0 : 1);
            Hazard smooth = TestBasis.Gompertz(-0.2 * Math.Log(profile.Number("amount") / 5000), z);
            return StepHazard.ByAge(55, [.. Enumerable.Range(55, 65).Select(age => smooth.Rate(age) * Math.Exp(roughness * z[age % 2]))]);
        })
        { Covariates = [Amount], Kind = DrawKind.Normal };
        basis.Capital(RandomBook(2000), Options with { Draws = 100 });
        Assert.InRange(curves - (3 * 2000), 100, 25 * 100);
    }

    [Fact]
    public void A_lognormal_value_has_its_known_capital_ratio_within_the_stated_error()
    {
        // At no interest the annuity is e^(-0.1 z).
        var basis = new TestBasis((_, _, z) => new Makeham(Math.Exp(0.1 * z[0]), 0, 1)) { Kind = DrawKind.Normal };
        var options = new CapitalOptions { Interest = Interest.Annual(0) };
        ValueDistribution value = basis.Capital(Book.From([20], [100]), options).Value;
        Assert.Equal(100, value.BestEstimate, 1e-7);
        Assert.Equal(Math.Exp(0.25758 - 0.005) - 1, value.CapitalRatio!.Value, 3 * value.MonteCarloError!.Value);
        // sqrt(p (1 - p) / n) over the density at the quantile.
        Assert.Equal(0.1 * 1.287 * Math.Sqrt(0.995 * 0.005 / 10_000) / 0.01446, value.MonteCarloError.Value, 0.002);
    }

    [Fact]
    public void Segments_and_tenths_add_up_to_the_book_on_any_number_of_threads()
    {
        Book book = RandomBook(300);
        CapitalResult result = TestBasis.Uncertain().Capital(book, Options, new Execution { Threads = 1 });
        Assert.Equal(["F", "M"], result.Segments.Select(segment => segment.Profile["sex"]));
        Assert.Equal(1, result.Segments.Sum(segment => segment.Value.Mean!.Value) / result.Value.Mean!.Value, 1e-12);
        Assert.Equal(1, result.Concentration.Sum(tenth => tenth.ValueShare), 1e-12);
        Assert.Equal(book.Amount.OrderDescending().Take(30).Sum() / book.Amount.Sum(), result.Concentration[0].AmountShare, 1e-12);
        Assert.Equal(result.Value.Sorted, TestBasis.Uncertain().Capital(book, Options, new Execution { Threads = 4 }).Value.Sorted);
    }

    [Fact]
    public void A_small_stored_sample_says_that_it_is_too_small()
    {
        CapitalResult result = TestBasis.Uncertain(stored: 200).Capital(RandomBook(10), Options with { Draws = 10_000 });
        Assert.Equal(200, result.Value.Draws.Length);
        Assert.Contains("stores no more", Assert.Single(result.Warnings, warning => warning.Code == "few-draws").Message);
        Assert.True(result.Value.MonteCarloError > 0.1 * result.Value.CapitalRatio);
    }

    [Fact]
    public void Model_risk_is_the_highest_best_estimate_over_the_first()
    {
        CapitalResult result = Book.From([20, 30], [1, 1]).Capital([("heavy", TestBasis.Constant(1)), ("light", TestBasis.Constant(0.5))],
            new CapitalOptions { Interest = Interest.Annual(0) });
        Assert.Equal(1, result.ModelRisk!.Value, 1e-9);
        Assert.Equal((2 / 1.5) - 1, result.CombinedCapitalRatio!.Value, 1e-9);
        Assert.Equal(Math.Sqrt(2), result.LifetimeDeviation!.Value, 1e-8);
        Assert.Null(result.Value.CapitalRatio);
        Assert.Contains(result.Warnings, warning => warning.Code == "no-uncertainty");
    }

    [Fact]
    public void An_optional_covariate_may_be_blank_or_absent()
    {
        var basis = new TestBasis((profile, _, _) => new Makeham(profile["sex"] is null ? 2 : 1, 0, 1))
        {
            Covariates = [new BasisVariable("sex", ["F", "M"]) { Optional = true }],
        };
        var options = new CapitalOptions { Interest = Interest.Annual(0) };
        Assert.Equal(1.5, basis.Capital(Book.From([20, 20], [1, 1], [new Factor("sex", ["F", null])]), options).Value.BestEstimate, 1e-9);
        Assert.Equal(1, basis.Capital(Book.From([20, 20], [1, 1]), options).Value.BestEstimate, 1e-9);
    }

    [Fact]
    public void A_life_that_the_basis_cannot_take_is_named()
    {
        Assert.StartsWith("Row 2",
            Assert.Throws<InputException>(() => TestBasis.Standard().Capital(Book.From([60, 125], [1, 1]), Options)).Message);
        Book book = Book.From([60, 70], [1, 1], [new Factor("sex", ["F", "X"])]);
        Assert.StartsWith("Row 2", Assert.Throws<InputException>(() => TestBasis.Uncertain().Capital(book, Options)).Message);
    }

    private static Book RandomBook(int lives)
    {
        var random = new RandomStream(3);
        T[] Column<T>(Func<T> draw) => [.. Enumerable.Range(0, lives).Select(_ => draw())];
        return Book.From(Column(() => 55 + (45 * random.NextDouble())), Column(() => 5000 * Math.Exp(random.NextNormal())),
            [new Factor("sex", Column(() => random.Next(2) == 0 ? "F" : "M"))], Column(() => 6 * random.NextDouble()));
    }

    private static (Basis, CapitalOptions) Case(string kind) => kind switch
    {
        "sex" => (TestBasis.Uncertain(), Options),
        "monthly" =>
            (TestBasis.Uncertain(), Options with { Payments = new() { Timing = PaymentTiming.Arrears, Frequency = 12, FromAge = 65 } }),
        "temporary" => (TestBasis.Uncertain(), Options with { Payments = new() { Timing = PaymentTiming.Advance, Until = 85 } }),
        "assurance" => (TestBasis.Uncertain(), Options with { Benefit = BookBenefit.Assurance, Payments = new() { Term = 10 } }),
        "log amount" => (Drawn((profile, _, z) =>
            TestBasis.Gompertz((-0.2 + (0.05 * z[1])) * Math.Log(profile.Number("amount") / 5000), z), Amount), Options),
        "banded" => (Drawn((profile, _, z) => TestBasis.Gompertz(profile.Number("amount") < 8000 ? 0 : 0.2 * z[1], z),
            new BasisVariable("amount", 5000) { BandValues = [1, 8000] }), Options),
        "cohort and duration" => (Drawn((_, start, z) => TestBasis.Gompertz((0.01 * z[1] * (start.Year!.Value - start.Age - 1950))
            + ((0.5 + (0.1 * z[0])) * Math.Exp(-start.Duration!.Value)), z), axes: BasisAxes.Year | BasisAxes.Duration),
                Options with { Year = 2026 }),
        _ => (Drawn((_, _, z) => StepHazard.ByAge(0,
            [.. Enumerable.Range(0, 120).Select(age => Math.Exp(-11.5 + (0.105 * age) + (0.5 * z[age % 2])))])), Options),
    };

    private static TestBasis Drawn(Func<Profile, Position, double[], Hazard> follow, BasisVariable? variable = null,
        BasisAxes axes = default) =>
        new(follow) { Covariates = variable is null ? [] : [variable], DependsOn = axes, Kind = DrawKind.Normal };
}
