using Graunt.Valuation;

namespace Graunt.Tests.Valuation;

public class StateValueTests
{
    private static readonly double Force = Math.Log(1.05);
    private static readonly (string, string, double)[] IllnessDeath = [("well", "ill", 0.1), ("well", "dead", 0.2), ("ill", "dead", 0.5)];
    private static readonly StateProduct Care = new() { Annuities = [("ill", 100)], LumpSums = [(null, "ill", 40)] };
    private static readonly ValueOptions Well =
        new() { Ages = [20], Interest = Interest.Annual(0.05), Profile = new Profile(("state", "well")) };

    [Fact]
    public void Constant_intensities_give_the_closed_forms()
    {
        ValueRow row = TestStates.Constant(IllnessDeath).Value(Well with { Product = Care }).Rows[0];
        double well = 1 / (0.3 + Force), ill = 0.1 * well / (0.5 + Force), premium = (10 / (0.5 + Force)) + 4;
        Assert.Equal(well + ill, row.Annuity!.Value.Expected.Value, 1e-6);
        Assert.Equal(ill, row.States!.States[1].Annuity!.Value.Value, 1e-9);
        Assert.Equal(0.1 / 0.3 / 0.5, row.States.States[1].Years, 1e-9);
        Assert.Equal(0.1 * well, row.States.Moves[0].Value.Value, 1e-9);
        Assert.Equal(1 / (0.2 + Force), row.States.WithoutMoves.Annuity!.Value.Expected.Value, 1e-8);
        Assert.Equal(premium, row.States.Product!.Premium!.Value.Value, 1e-8);
        Assert.Equal(0, row.States.Product.BenefitsWithoutMoves);
        Assert.All(row.States.Product.Reserves.Take(40), held =>
            Assert.Equal(held.State == "ill" ? 100 / (0.5 + Force) : 0, held.Reserve, 1e-7));
    }

    [Fact]
    public void A_mix_of_states_is_worth_the_mix_of_their_values()
    {
        TestStates basis = TestStates.Constant(IllnessDeath);
        double[] each = [.. basis.Value(Well with { Profile = Profile.Empty }).Rows.Select(row => row.Annuity!.Value.Expected.Value)];
        ValueRow mix = Assert.Single(basis.Value(Well with { Profile = Profile.Empty, StateMix = [("well", 3), ("ill", 1)] }).Rows);
        Assert.Equal((0.75 * each[0]) + (0.25 * each[1]), mix.Annuity!.Value.Expected.Value, 1e-6);
    }

    [Theory]
    [InlineData(PaymentTiming.Continuous, 1, 0, null)]
    [InlineData(PaymentTiming.Continuous, 1, 2.3, 7.1)]
    [InlineData(PaymentTiming.Advance, 12, 0, null)]
    [InlineData(PaymentTiming.Advance, 1, 2.3, 7.1)]
    [InlineData(PaymentTiming.Arrears, 4, 2, 7.0)]
    [InlineData(PaymentTiming.Arrears, 1, 0, null)]
    public void States_and_deaths_add_up_to_the_annuity_and_the_assurance(PaymentTiming timing, int frequency, double deferred,
        double? term)
    {
        ValueRow row = TestStates.Constant([.. IllnessDeath, ("ill", "well", 0.3)]).Value(Well with
        {
            Ages = [108.4],
            Interest = Interest.Curve((1, 0.01), (5, 0.04), (10, 0.03)),
            Payments = new Payments { Timing = timing, Frequency = frequency, Deferred = deferred, Term = term, Escalation = 0.02 },
        }).Rows[0];
        Assert.Equal(row.Annuity!.Value.Expected.Value, row.States!.States.Sum(state => state.Annuity!.Value.Value), 5e-5);
        Assert.Equal(row.Assurance!.Value.Expected.Value,
            row.States.Moves.Where(move => move.Move.To == "dead").Sum(move => move.Value.Value), 2e-5);
    }

    [Fact]
    public void Yearly_reserves_roll_forward()
    {
        var payments = new Payments { Timing = PaymentTiming.Advance, Term = 10, Escalation = 0.02 };
        ProductValues product = TestStates.Constant(IllnessDeath).Value(Well with { Product = Care, Payments = payments })
            .Rows[0].States!.Product!;
        double Reserve(int year, string state) =>
            year == 10 ? 0 : product.Reserves.Single(held => held.Age == 20 + year && held.State == state).Reserve;
        double well = Math.Exp(-0.3), ill = 0.1 / 0.2 * (well - Math.Exp(-0.5)), falls = (1 - well) / 3;
        Assert.Equal(0, Reserve(0, "well"), 1e-9);
        for (int year = 0; year < 10; year++)
        {
            Assert.Equal((Reserve(year, "well") + product.Premium!.Value.Value) * 1.05,
                (40 * falls) + (well * Reserve(year + 1, "well")) + (ill * Reserve(year + 1, "ill")), 1e-8);
            Assert.Equal((Reserve(year, "ill") - (100 * Math.Pow(1.02, year))) * 1.05, Math.Exp(-0.5) * Reserve(year + 1, "ill"), 1e-8);
        }
    }

    [Fact]
    public void Mortality_that_depends_on_the_stay_is_followed_from_each_onset()
    {
        ValueOptions options = Well with { Ages = [70], Product = new StateProduct { Annuities = [("ill", 1)] } };
        double fresh = ((1 - Math.Exp(-1 - Force)) / (1 + Force)) + (Math.Exp(-1 - Force) / (0.3 + Force));
        Assert.Equal(0.1 * fresh, TestStates.WithStay().Value(options).Rows[0].States!.Product!.Premium!.Value.Value, 2e-4);
        ValueRow settled = TestStates.WithStay().Value(options with { Profile = new Profile(("state", "ill")), Duration = 2 }).Rows[0];
        Assert.Equal(1 / (0.3 + Force), settled.States!.Product!.Benefits.Value, 1e-6);
        Assert.Null(settled.States.Product.Premium);
    }

    [Fact]
    public void A_stack_of_simple_products_costs_and_pays_what_the_whole_product_does()
    {
        // Light dependency leaves mortality and the heavier incidence as they were, so each level has an exact three-state model.
        TestStates full = TestStates.Constant(("well", "light", 0.1), ("well", "heavy", 0.05), ("well", "dead", 0.2),
            ("light", "well", 0.3), ("light", "heavy", 0.05), ("light", "dead", 0.2), ("heavy", "dead", 0.6));
        ProductValues whole = full.Value(Well with { Product = new StateProduct { Annuities = [("light", 100), ("heavy", 250)] } })
            .Rows[0].States!.Product!;
        (double light, double heavy) = (whole.Layers[0].Annuity, whole.Layers[1].Annuity);
        Assert.Equal(whole.Premium!.Value.Value, whole.Layers.Sum(layer => layer.Premium), 1e-9);
        Assert.Equal(100, light - whole.Layers[1].Premium, 1e-9);
        Assert.Equal(250, light + heavy, 1e-9);
        TestStates heavyAlone = TestStates.Constant(("well", "ill", 0.05), ("well", "dead", 0.2), ("ill", "dead", 0.6));
        ProductValues simple = heavyAlone.Value(Well with { Product = new StateProduct { Annuities = [("ill", heavy)] } })
            .Rows[0].States!.Product!;
        Assert.Equal(simple.Premium!.Value.Value, whole.Layers[1].Premium, 1e-8);
    }

    [Fact]
    public void Layers_on_bases_of_their_own_give_the_premium_of_the_full_model()
    {
        TestStates full = TestStates.Constant(("well", "light", 0.1), ("well", "heavy", 0.05), ("well", "dead", 0.25),
            ("light", "heavy", 0.05), ("light", "dead", 0.25), ("heavy", "dead", 0.25));
        TestStates anyLevel = TestStates.Constant(("well", "ill", 0.15), ("well", "dead", 0.25), ("ill", "dead", 0.25));
        TestStates heavy = TestStates.Constant(("well", "ill", 0.05), ("well", "dead", 0.25), ("ill", "dead", 0.25));
        ProductValues whole = full.Value(Well with { Product = new StateProduct { Annuities = [("light", 100), ("heavy", 250)] } })
            .Rows[0].States!.Product!;
        ProductValues stack =
            anyLevel.Value(Well with { Product = new StateProduct { Annuities = [("ill", 100)], Layers = [(heavy, 250)] } })
            .Rows[0].States!.Product!;
        Assert.Equal(whole.Premium!.Value.Value, stack.Layers.Sum(layer => layer.Premium), 1e-8);
        Assert.Equal(whole.Premium.Value.Value, stack.Premium!.Value.Value, 1e-8);
        Assert.Equal(whole.Benefits.Value, stack.Benefits.Value, 1e-8);
    }

    [Fact]
    public void A_premium_has_the_limits_of_the_incidence_behind_it()
    {
        ValueOptions options = Well with { Product = Care, Payments = new Payments { Term = 40 }, Draws = 400 };
        Estimate premium = TestStates.Uncertain(IllnessDeath).Value(options).Rows[0].States!.Product!.Premium!.Value;
        Assert.Equal(Math.Exp(0.196), premium.Upper!.Value / premium.Value, 0.04);
    }

    [Fact]
    public void A_book_of_policies_is_worth_each_life_in_its_own_state()
    {
        Book book = Book.From([20, 25.5], [2, 1], [new Factor("state", ["well", "ill"])]);
        CapitalResult result = TestStates.Uncertain(IllnessDeath)
            .Capital(book, new CapitalOptions { Interest = Well.Interest!, Product = Care, Draws = 20 });
        double claim = 100 / (0.5 + Force);
        Assert.Equal((2 * 0.1 * (claim + 40) / (0.3 + Force)) + claim, result.Value.BestEstimate, 1e-7);
        Assert.Equal(claim, result.BestEstimateWithoutMoves!.Value, 1e-7);
        Assert.Equal(0, result.Segments.Single(segment => segment.Profile["state"] == "ill").Value.CapitalRatio!.Value, 1e-9);
    }

    [Fact]
    public void A_payment_that_the_graph_cannot_make_is_refused()
    {
        string Refusal(StateProduct product) =>
            Assert.Throws<InputException>(() => TestStates.Constant(IllnessDeath).Value(Well with { Product = product })).Message;
        Assert.Contains("no move from ill to well", Refusal(new StateProduct { LumpSums = [("ill", "well", 1)] }));
        Assert.Contains("well and ill", Refusal(new StateProduct { Annuities = [("dead", 1)] }));
    }
}
