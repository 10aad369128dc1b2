using CsCheck;
using Graunt.Valuation;

namespace Graunt.Tests.Valuation;

public class LifeTests
{
    private static readonly Interest Five = Interest.Annual(0.05);
    private static readonly Payments Yearly = new() { Timing = PaymentTiming.Advance };
    private static readonly Life Standard = TestBasis.Standard().For();
    private static readonly Life Short = TestBasis.Table(0.1, 0.5, 1).For();

    private static readonly Gen<Payments> AnyPayments = Gen.Select(Gen.Enum<PaymentTiming>(), Pick(1, 2, 4, 12, 52),
        (timing, frequency) => new Payments { Timing = timing, Frequency = timing == PaymentTiming.Continuous ? 1 : frequency });

    [Fact]
    public void The_standard_Makeham_law_gives_its_published_values()
    {
        Assert.Equal(19.9664, Standard.Annuity(20, Five, Yearly).Value, 5e-5);
        Assert.Equal(13.5498, Standard.Annuity(65, Five, Yearly).Value, 5e-5);
        Assert.Equal(0.35477, Standard.Assurance(65, Five, Yearly).Value, 5e-6);
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(3)]
    [InlineData(5000)]
    public void A_constant_force_gives_the_closed_forms(double rate)
    {
        Life life = TestBasis.Constant(rate).For();
        double force = rate + Math.Log(1.05), annuity = (1 - Math.Exp(-force * 30)) / force;
        Assert.Equal(1, life.Annuity(40.3, Five, new Payments { Term = 30 }).Value / annuity, 1e-9);
        Assert.Equal(rate * annuity, life.Assurance(40.3, Five, new Payments { Term = 30 }).Value, 1e-9);
        Assert.Equal((1 - Math.Exp(-rate * 10)) / rate, life.LifeExpectancy(40, until: 50).Value, 1e-9);
    }

    [Fact]
    public void A_table_pays_those_who_reach_its_last_age_and_nobody_after()
    {
        Assert.Equal(1 + (0.9 / 1.05) + (0.45 / 1.1025), Short.Annuity(0, Five, Yearly).Value, 1e-12);
        Assert.Equal((0.1 / 1.05) + (0.45 / 1.1025) + (0.45 / 1.157625), Short.Assurance(0, Five, Yearly).Value, 1e-12);
        Assert.Equal(1.35, Short.CurtateLifeExpectancy(0).Value, 1e-12);
        Assert.Equal((0.1 / -Math.Log(0.9)) + (0.45 / Math.Log(2)), Short.LifeExpectancy(0).Value, 1e-9);
        Assert.Equal(1, Short.Annuity(2, Five, Yearly).Value);
        Assert.Equal(0, Short.LifeExpectancy(2.5).Value);
    }

    [Fact]
    public void Whole_life_assurance_at_no_interest_is_one_at_any_age_and_frequency() =>
        Gen.Select(Gen.Double[0, 0.999], AnyPayments, Pick(Standard, Short, TestBasis.Constant(0.01).For()))
            .Sample((share, payments, life) =>
            Assert.Equal(1, life.Assurance(share * life.Basis.FinalAge, Interest.Annual(0), payments).Value, 1e-12), seed: "000000000001",
                threads: 1);

    [Fact]
    public void Temporary_plus_deferred_is_whole_life() =>
        Gen.Select(Gen.Double[20, 100], AnyPayments, Gen.Int[1, 40]).Sample((age, level, years) =>
        {
            Payments whole = level with { Escalation = 0.02 }, first = whole with { Term = years }, rest = whole with { Deferred = years };
            Assert.Equal(Standard.Annuity(age, Five, whole).Value, Standard.Annuity(age, Five, first).Value
                + Standard.Annuity(age, Five, rest).Value, 1e-8);
            Assert.Equal(Standard.Assurance(age, Five, whole).Value,
                Standard.Assurance(age, Five, first).Value + Standard.Assurance(age, Five, rest).Value, 1e-8);
        }, seed: "000000000001", threads: 1);

    [Fact]
    public void A_long_deferred_monthly_annuity_is_small_and_never_negative()
    {
        for (int years = 40; years <= 70; years++)
        {
            var payments = new Payments { Timing = PaymentTiming.Advance, Frequency = 12, Deferred = years };
            Assert.InRange(Standard.Annuity(60, Five, payments).Value, 0, 0.05);
        }
    }

    [Fact]
    public void Survival_over_part_of_a_year_depends_on_where_the_part_starts()
    {
        Assert.Equal(Math.Sqrt(0.9), Short.Survival(0.25, 0.5).Value, 1e-12);
        Assert.Equal(Math.Pow(0.9 * 0.5, 0.25), Short.Survival(0.75, 0.5).Value, 1e-12);
        Assert.True(Standard.Survival(80.5, 0.5).Value < Standard.Survival(80, 0.5).Value);
    }

    [Theory]
    [InlineData(PaymentTiming.Continuous)]
    [InlineData(PaymentTiming.Advance)]
    public void Escalation_is_a_lower_rate_of_interest(PaymentTiming timing) => Assert.Equal(
        Standard.Annuity(65, Interest.Annual((1.05 / 1.02) - 1), new Payments { Timing = timing }).Value,
        Standard.Annuity(65, Five, new Payments { Timing = timing, Escalation = 0.02 }).Value, 1e-9);

    [Fact]
    public void Advance_exceeds_arrears_by_one_payment()
    {
        Payments advance = Yearly with { Frequency = 12 }, arrears = advance with { Timing = PaymentTiming.Arrears };
        Assert.Equal(1.0 / 12, Standard.Annuity(70.4, Five, advance).Value - Standard.Annuity(70.4, Five, arrears).Value, 1e-10);
    }

    [Fact]
    public void A_yield_curve_discounts_each_payment_at_its_own_spot_rate()
    {
        Interest curve = Interest.Curve((2, 0.04), (1, 0.01));
        Assert.Equal(1 + (0.9 / 1.01) + (0.45 / 1.04 / 1.04), Short.Annuity(0, curve, Yearly).Value, 1e-12);
        Assert.Equal(curve.Discount(2) / curve.Discount(1), curve.Discount(3) / curve.Discount(2), 1e-12);
        Payments daily = Yearly with { Frequency = 365 };
        Assert.Equal(Standard.Annuity(65, curve, daily).Value - (0.5 / 365), Standard.Annuity(65, curve).Value, 1e-6);
        Assert.Equal(Standard.Assurance(65, curve, daily).Value, Standard.Assurance(65, curve).Value, 5e-5);
    }

    [Fact]
    public void Limits_come_from_the_draws_and_do_not_depend_on_threads()
    {
        var basis = new TestBasis((_, _, z) => new Makeham(Math.Exp(0.1 * z[0]), 0, 1)) { Kind = DrawKind.Normal };
        Life life = basis.For() with { Draws = 10_000 };
        Estimate expectancy = life.LifeExpectancy(20, execution: new Execution { Threads = 1 });
        Assert.Equal(1, expectancy.Value, 1e-9);
        Assert.Equal(Math.Exp(-0.196), expectancy.Lower!.Value, 0.01);
        Assert.Equal(Math.Exp(0.196), expectancy.Upper!.Value, 0.01);
        Assert.Equal(expectancy, life.LifeExpectancy(20, execution: new Execution { Threads = 3 }));
        Assert.Null(Standard.LifeExpectancy(20).Lower);
    }

    [Fact]
    public void A_law_ends_at_120_unless_it_is_carried_on()
    {
        Life life = TestBasis.Constant(0.01).For();
        Assert.Equal((1 - Math.Exp(-0.2)) / 0.01, life.LifeExpectancy(100).Value, 1e-9);
        Assert.Equal((1 - Math.Exp(-0.3)) / 0.01, life.LifeExpectancy(100, until: 130).Value, 1e-9);
        Assert.Throws<InputException>(() => life.LifeExpectancy(120));
    }

    [Fact]
    public void Terms_that_cannot_be_meant_are_refused()
    {
        Assert.Contains("0.03", Assert.Throws<InputException>(() => Interest.Annual(3)).Message);
        Assert.Contains("--timing",
            Assert.Throws<InputException>(() => Standard.Annuity(65, Five, new Payments { Frequency = 12 })).Message);
        Assert.Throws<InputException>(() => Interest.Curve((1, 0.01), (1, 0.02)));
        Assert.Throws<InputException>(() => TestBasis.Uncertain().For());
    }

    private static Gen<T> Pick<T>(params T[] choices) => Gen.Int[0, choices.Length - 1].Select(i => choices[i]);
}
