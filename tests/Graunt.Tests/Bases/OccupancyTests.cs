using Graunt.Bases;
using Graunt.Numerics;

namespace Graunt.Tests.Bases;

public sealed class OccupancyTests
{
    private static readonly Position Sixty = new(60, null, null);

    [Theory]
    [InlineData(0.2)]
    [InlineData(50)]
    [InlineData(1e7)]
    public void Constant_intensities_give_the_closed_form_however_large(double illMortality)
    {
        var basis = new IllnessDeath(Constant(0.1), Constant(0.02), _ => Constant(illMortality));

        Occupancy solved = Occupancy.Solve(basis, Profile.Empty, Sixty, [1, 0, 0], [70], new() { Force = 0.03 });

        double illYears = 0.1 / (illMortality - 0.12) * (Annuity(0.15) - Annuity(illMortality + 0.03));
        Assert.Equal(Math.Exp(-1.2), solved.Probability[0, 0], 1e-12);
        Assert.Equal(0.1 / (illMortality - 0.12) * (Math.Exp(-1.2) - Math.Exp(-10 * illMortality)), solved.Probability[0, 1], 1e-12);
        Assert.Equal(1, solved.Probability.Values.Sum(), 1e-12);
        Assert.Equal(Annuity(0.15), solved.Years[0, 0], 1e-11);
        Assert.Equal(illYears * illMortality, solved.Flow[0, 2], 1e-11);

        static double Annuity(double force) => (1 - Math.Exp(-10 * force)) / force;
    }

    [Fact]
    public void An_infinite_intensity_empties_its_state_at_once()
    {
        var closing = new StepHazard([0, 65.3], [0.02, double.PositiveInfinity]);
        var basis = new IllnessDeath(Constant(0.1), closing, _ => closing);

        Occupancy solved = Occupancy.Solve(basis, Profile.Empty, Sixty, [1, 0, 0], [70]);
        Hazard aggregate = basis.Follow(new Profile(("state", "well")), Sixty);

        Assert.Equal(1, solved.Probability[0, 2], 1e-12);
        Assert.Equal((1 - Math.Exp(-0.02 * 5.3)) / 0.02, solved.Years.Values.Sum(), 1e-8);
        Assert.Equal(0.02 * 5.3, aggregate.Cumulative(60, 65.3), 1e-10);
        Assert.Equal(double.PositiveInfinity, aggregate.Cumulative(60, 65.4));
    }

    [Theory]
    [InlineData(false, 1e-8)]
    [InlineData(true, 1e-5)]
    public void The_share_ill_is_the_integral_over_the_age_of_falling_ill(bool byStay, double tolerance)
    {
        Hazard falling = new Gompertz(-9, 0.09), dying = new Gompertz(-11, 0.1);
        Hazard Ill(Position entry) => byStay ? new StepHazard([entry.Age, entry.Age + 1], [0.6, 0.2]) : new Gompertz(-6, 0.06);
        var basis = new IllnessDeath(falling, dying, Ill, byStay);

        Occupancy solved = Occupancy.Solve(basis, Profile.Empty, Sixty, [1, 0, 0], [85]);

        double expected = Enumerable.Range(60, 25).Sum(year => Quadrature.Eight.Integrate(
            age => falling.Rate(age) * Math.Exp(-falling.Cumulative(60, age) - dying.Cumulative(60, age) - Ill(new(age, 0, null))
                .Cumulative(age, 85)),
            year, year + 1));
        Assert.Equal(expected, solved.Probability[0, 1], tolerance);
        Assert.Equal(1, solved.Probability.Values.Sum(), 1e-10);
    }

    [Fact]
    public void A_move_that_is_switched_off_carries_nobody()
    {
        var basis = new IllnessDeath(Constant(0.1), Constant(0.02), _ => Constant(0.3));

        Occupancy solved = Occupancy.Solve(basis, Profile.Empty, Sixty, [0.5, 0.5, 0], [70], new() { SwitchedOff = move => move == 0 });

        Assert.Equal(0, solved.Flow[0, 0]);
        Assert.Equal((Math.Exp(-0.2) + Math.Exp(-3)) / 2, solved.Alive(0), 1e-12);
    }

    [Fact]
    public void Aggregate_mortality_weights_each_state_by_its_survivors()
    {
        var basis = new IllnessDeath(Constant(0.1), Constant(0.02), _ => Constant(0.3));
        double well = Math.Exp(-0.12 * 7.1), ill = 0.1 / 0.18 * (well - Math.Exp(-0.3 * 7.1));

        Hazard aggregate = basis.Follow(new Profile(("state", "well")), Sixty);

        Assert.Equal(0.02, aggregate.Rate(60), 1e-14);
        Assert.Equal(((0.02 * well) + (0.3 * ill)) / (well + ill), aggregate.Rate(67.1), 1e-7);
        Assert.Equal(-Math.Log(well + ill), aggregate.Cumulative(60, 67.1), 1e-8);
        Assert.Contains("well or ill", Assert.Throws<InputException>(() => basis.Rate(60)).Message, StringComparison.Ordinal);
    }

    private static StepHazard Constant(double rate) => new([0], [rate]);

    private sealed class Gompertz(double intercept, double slope) : Hazard
    {
        public override double Rate(double age) => Math.Exp(intercept + (slope * age));
    }

    private sealed class IllnessDeath(Hazard falling, Hazard dying, Func<Position, Hazard> dyingIll, bool byStay = false) : MultiStateBasis
    {
        public override string Name => "illness and death";

        public override IReadOnlyList<string> States => ["well", "ill", "dead"];

        public override IReadOnlyList<Move> Moves => [new("well", "ill"), new("well", "dead"), new("ill", "dead")];

        internal override bool DependsOnStay(int state) => byStay && state == 1;

        internal override Hazard Intensity(int move, Profile profile, Position start) => move == 0 ? falling : move == 1
            ? dying
            : dyingIll(start);
    }
}
