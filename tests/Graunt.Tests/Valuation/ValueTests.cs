using Graunt.Valuation;

namespace Graunt.Tests.Valuation;

public class ValueTests
{
    private static readonly Interest Five = Interest.Annual(0.05);
    private static readonly double Force = Math.Log(1.05);
    private static readonly Payments Yearly = new() { Timing = PaymentTiming.Advance };
    private static readonly ValueOptions At20 = new() { Ages = [20], Interest = Five };

    [Fact]
    public void Every_profile_at_every_age_has_the_value_of_that_life_alone()
    {
        TestBasis basis = TestBasis.Uncertain();
        ValueResult result = basis.Value(new ValueOptions { Ages = [70, 60, 119], Interest = Five });
        Assert.Equal(["F", "F", "F", "M", "M", "M"], result.Rows.Select(row => row.Profile["sex"]));
        foreach (ValueRow row in result.Rows)
        {
            Estimate alone = basis.For(row.Profile).Annuity(row.Age, Five);
            Assert.Equal(alone.Value, row.Annuity!.Value.Expected.Value, 1e-9);
            Assert.Equal(alone.Upper!.Value, row.Annuity.Value.Expected.Upper!.Value, 1e-8);
        }
    }

    [Fact]
    public void An_exponential_lifetime_has_the_variances_of_the_textbook()
    {
        ValueRow row = TestBasis.Constant(0.4).Value(At20).Rows[0];
        double assuranceVariance = (0.4 / (0.4 + (2 * Force))) - Math.Pow(0.4 / (0.4 + Force), 2), p = Math.Exp(-0.4);
        Assert.Equal(1 / 0.16, row.LifeExpectancy.LifetimeVariance, 1e-8);
        Assert.Equal(p / (1 - p) / (1 - p), row.CurtateLifeExpectancy.LifetimeVariance, 1e-8);
        Assert.Equal(assuranceVariance, row.Assurance!.Value.LifetimeVariance, 1e-9);
        Assert.Equal(assuranceVariance / Force / Force, row.Annuity!.Value.LifetimeVariance, 1e-7);
        Assert.Equal(0, row.Annuity.Value.ParameterVariance);
    }

    [Fact]
    public void The_variance_splits_into_the_mean_variance_and_the_variance_of_the_mean()
    {
        // The mean lifetime is e^(-0.2 z), whose square has mean e^0.08 and whose own mean is e^0.02.
        var basis = new TestBasis((_, _, z) => new Makeham(Math.Exp(0.2 * z[0]), 0, 1)) { Kind = DrawKind.Normal };
        UncertainValue lifetime = basis.Value(new ValueOptions { Ages = [20], Draws = 10_000 }).Rows[0].LifeExpectancy;
        Assert.Equal(Math.Exp(0.08), lifetime.LifetimeVariance, 0.015);
        Assert.Equal(Math.Exp(0.08) - Math.Exp(0.04), lifetime.ParameterVariance, 0.002);
    }

    [Fact]
    public void A_stored_sample_limits_the_number_of_draws() =>
        Assert.Equal(50, TestBasis.Uncertain(stored: 50).Value(At20).Draws);

    [Fact]
    public void Two_exponential_lives_give_the_closed_forms()
    {
        JointValues joint = TestBasis.Constant(0.4).Value(At20 with { Second = new SecondLife(25.5) { Basis = TestBasis.Constant(0.3) } })
            .Rows[0].Joint!;
        double reversion = 0.4 / (0.7 + Force) / (0.3 + Force);
        // After the first death, which comes at a discount of 2δ in the square, the survivor's annuity starts afresh.
        double square = 0.4 / (0.7 + (2 * Force)) * 2 / (0.3 + Force) / (0.3 + (2 * Force));
        Assert.Equal(1 / (0.7 + Force), joint.JointLife.Expected.Value, 1e-9);
        Assert.Equal(reversion, joint.Reversionary.Expected.Value, 1e-9);
        Assert.Equal(1, joint.Reversionary.LifetimeVariance / (square - (reversion * reversion)), 5e-4);
    }

    [Fact]
    public void The_standard_law_gives_its_published_joint_annuity() => Assert.Equal(11.2220, TestBasis.Standard()
        .Value(new ValueOptions { Ages = [60], Interest = Five, Payments = Yearly, Second = new SecondLife(70) })
        .Rows[0].Joint!.JointLife.Expected.Value, 5e-5);

    [Theory]
    [InlineData(PaymentTiming.Continuous, 1)]
    [InlineData(PaymentTiming.Arrears, 12)]
    public void Last_survivor_is_the_two_singles_less_the_joint(PaymentTiming timing, int frequency)
    {
        RateTable table = RateTable.FromQx(50, Enumerable.Range(0, 45).Select(i => 0.004 * Math.Pow(1.1, i)));
        var payments = new Payments { Timing = timing, Frequency = frequency };
        ValueRow row = TestBasis.Uncertain().Value(new ValueOptions
        {
            Ages = [65.25],
            Interest = Five,
            Payments = payments,
            Profile = new Profile(("sex", "M")),
            Second = new SecondLife(80.5) { Basis = table },
            Draws = 20,
        }).Rows[0];
        double first = row.Annuity!.Value.Expected.Value, second = table.For().Annuity(80.5, Five, payments).Value;
        Assert.Equal(first + second - row.Joint!.JointLife.Expected.Value, row.Joint.LastSurvivor.Expected.Value, 1e-8);
        Assert.Equal(second - row.Joint.JointLife.Expected.Value, row.Joint.Reversionary.Expected.Value, 1e-8);
    }

    [Fact]
    public void A_cohort_moves_along_the_diagonal_and_a_period_stays_in_its_year()
    {
        RateTable table = RateTable.FromQxByYear(60, 2020, [[0.1, 0.05], [0.4, 0.2], [1, 1]]);
        Assert.Equal(0.9 + (0.9 * 0.8), (table.For() with { Year = 2020 }).CurtateLifeExpectancy(60).Value, 1e-12);
        Assert.Equal(0.9 + (0.9 * 0.6), table.InYear(2020).For().CurtateLifeExpectancy(60).Value, 1e-12);
        Assert.Contains("--year", Assert.Throws<InputException>(() => table.For().LifeExpectancy(60)).Message);
    }

    [Fact]
    public void An_improvement_scale_compounds_on_qx_from_the_base_year()
    {
        Basis improved = RateTable.FromQx(60, [0.1, 0.4, 1])
            .Improved(ImprovementScale.ByAgeAndYear(60, 2021, [[0.1, 0.2], [0.5, 0.25]]), 2020);
        double first = 1 - (0.1 * 0.9), second = 1 - (0.4 * 0.5 * 0.75);
        Assert.Equal(first + (first * second), (improved.For() with { Year = 2021 }).CurtateLifeExpectancy(60).Value, 1e-12);
        Assert.Equal(1 - (0.1 / 0.9), (improved.For() with { Year = 2019 }).Survival(60, 1).Value, 1e-12);
        Assert.Equal(Math.Sqrt(first * (1 - (0.1 * 0.9 * 0.8))), (improved.For() with { Year = 2021.5 }).Survival(60, 1).Value, 1e-12);
        Assert.Throws<InputException>(() => improved.Improved(ImprovementScale.ByAge(60, [0.01]), 2020));
    }

    [Fact]
    public void A_select_life_joins_the_ultimate_rates_after_the_select_period()
    {
        RateTable table = RateTable.FromSelectQx(60, [[0.05], [0.1]], 60, [0.1, 0.4, 1]);
        Assert.Equal(0.95 + (0.95 * 0.6), (table.For() with { Duration = 0 }).CurtateLifeExpectancy(60).Value, 1e-12);
        Assert.Equal(0.9 + (0.9 * 0.6), table.For().CurtateLifeExpectancy(60).Value, 1e-12);
    }

    [Fact]
    public void Values_that_rest_on_the_tail_or_on_extrapolation_say_so()
    {
        string[] Codes(Basis basis, double age, double? until = null) =>
            [.. basis.Value(new ValueOptions { Ages = [age], Payments = new() { Until = until }, Draws = 0 }).Warnings.Select(w => w.Code)];
        Assert.Empty(Codes(TestBasis.Uncertain(), 65));
        Assert.Equal(["extrapolated"], Codes(TestBasis.Uncertain(), 30));
        Assert.Equal(["basis-ends-early", "implausible-tail"], Codes(TestBasis.Constant(0.05), 65));
        Assert.Empty(Codes(TestBasis.Constant(0.05), 65, until: 90));
        Assert.Equal(["nothing-to-pay"], Codes(TestBasis.Uncertain(), 65, until: 60));
    }

    [Fact]
    public void An_axis_that_the_basis_lacks_is_refused()
    {
        Assert.Contains("--duration", Assert.Throws<InputException>(() => TestBasis.Standard().Value(At20 with { Duration = 1 })).Message);
        Assert.Contains("--year", Assert.Throws<InputException>(() => TestBasis.Standard().Value(At20 with { Year = 2026 })).Message);
    }

    [Fact]
    public void A_life_table_agrees_with_itself_and_marks_the_ages_beyond_the_data()
    {
        TestBasis basis = TestBasis.Uncertain();
        LifeTableRow[] rows = [.. basis.Tabulate(new LifeTableOptions { Profile = new Profile(("sex", "M")), Draws = 100 }).Rows];
        Assert.Equal(Enumerable.Range(60, 60), rows.Select(row => row.Age));
        Assert.Equal((100_000, 1), (rows[0].Lx.Value, rows[^1].Qx.Value));
        Assert.Equal(100, rows.First(row => row.Extrapolated).Age);
        foreach ((LifeTableRow row, LifeTableRow next) in rows.Zip(rows.Skip(1)))
        {
            Assert.Equal(1 - Math.Exp(-row.Rate.Value), row.Qx.Value, 1e-14);
            Assert.Equal(1 - row.Qx.Value, next.Lx.Value / row.Lx.Value, 1e-14);
            Assert.InRange(row.Qx.Value, row.Qx.Lower!.Value, row.Qx.Upper!.Value);
        }
        Assert.Equal(basis.For(("sex", "M")).LifeExpectancy(80).Value, rows[20].LifeExpectancy.Value, 1e-9);
    }
}
