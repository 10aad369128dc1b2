using System.Numerics.Tensors;

namespace Graunt.Graduation;

/// <summary>
/// The share of each age's exposure that is active, and that is disabled at each duration. An age's shares add up to 1, or are all zero if
/// it has no exposure. Coherence depends on exposures only through these, and they cannot underflow as projected exposures would.
/// </summary>
internal sealed record StateShares(double[] Active, Matrix Disabled)
{
    private const int StepsInHalfYear = 12;

    public static StateShares Observed(GridCounts active, GridCounts disabled)
    {
        var shares = new StateShares([.. active.Exposure],
            new Matrix(active.Exposure.Length, disabled.Surface.Columns, [.. disabled.Exposure]));
        for (int age = 0; age < shares.Active.Length; age++) shares.Normalise(age);
        return shares;
    }

    public double DisabledAt(int age) => TensorPrimitives.Sum<double>(Disabled.Row(age));

    public bool Covers(int age) => Active[age] + DisabledAt(age) > 0;

    /// <summary>The force of mortality of all lives together at an age.</summary>
    public double Implied(int age, double[] active, double[] disabled) =>
        (Active[age] * active[age])
            + TensorPrimitives.Dot<double>(Disabled.Row(age), disabled.AsSpan(age * Disabled.Columns, Disabled.Columns));

    /// <summary>These shares up to the age numbered <paramref name="from"/>, and their survivors' after it.</summary>
    public StateShares Project(int from, CareRates rates, ShareProjection rule)
    {
        var shares = new StateShares([.. Active], Disabled.Copy());
        int durations = Disabled.Columns;
        // The disabled by the duration that they will have a year on: new cases first, then each present duration.
        var cohorts = new double[durations + 1];
        for (int age = from; age + 1 < Active.Length; age++)
        {
            double active = shares.Active[age];
            cohorts[0] = 0;
            shares.Disabled.Row(age).CopyTo(cohorts.AsSpan(1));
            if (rule == ShareProjection.Yearly)
            {
                Advance(ref active, cohorts, rates, age, lag: 1, years: 1, steps: 1);
            }
            else
            {
                // Exposure stands for the lives at mid-year, who spend half of the next twelve months in their present cell.
                Advance(ref active, cohorts, rates, age, lag: 1, years: 0.5, StepsInHalfYear);
                Advance(ref active, cohorts, rates, age + 1, lag: 0, years: 0.5, StepsInHalfYear);
            }
            shares.Active[age + 1] = active;
            cohorts.AsSpan(0, durations).CopyTo(shares.Disabled.Row(age + 1));
            shares.Disabled[age + 1, durations - 1] += cohorts[durations];
            shares.Normalise(age + 1);
        }
        return shares;
    }

    // In each step a life stays with chance e^(-force·time), and those who leave divide in proportion to the forces.
    private static void Advance(ref double active, double[] cohorts, CareRates rates, int age, int lag, double years, int steps)
    {
        int durations = rates.Durations;
        (double staysActive, double claims) = Step(rates.Incidence[age], rates.Active[age], years / steps);
        Span<double> stays = stackalloc double[cohorts.Length], recovers = stackalloc double[cohorts.Length];
        for (int k = 0; k < cohorts.Length; k++)
        {
            double mortality = rates.Disabled[(age * durations) + Math.Clamp(k - lag, 0, durations - 1)];
            (stays[k], recovers[k]) = Step(rates.Recovery?[age] ?? 0, mortality, years / steps);
        }
        // The yearly rule moves lives at the end of its one step. Otherwise they move in mid-step, and must last its second half.
        (double lastsDisabled, double lastsActive) = steps == 1 ? (1, 1) : (Math.Sqrt(stays[0]), Math.Sqrt(staysActive));
        for (int step = 0; step < steps; step++)
        {
            double recovered = 0, claimed = active * claims * lastsDisabled;
            for (int k = 0; k < cohorts.Length; k++)
                (recovered, cohorts[k]) = (recovered + (cohorts[k] * recovers[k]), cohorts[k] * stays[k]);
            active = (active * staysActive) + (recovered * lastsActive);
            cohorts[0] += claimed;
        }
    }

    private static (double Stays, double Moves) Step(double moving, double dying, double years)
    {
        // Capped, so that some life is left to take shares of however wild a trial curve is.
        double stays = Math.Exp(-Math.Min((moving + dying) * years, 200 * years));
        return (stays, moving > 0 ? (1 - stays) * moving / (moving + dying) : 0);
    }

    private void Normalise(int age)
    {
        double total = Active[age] + DisabledAt(age);
        if (total == 0) return;
        Active[age] /= total;
        TensorPrimitives.Divide(Disabled.Row(age), total, Disabled.Row(age));
    }
}
