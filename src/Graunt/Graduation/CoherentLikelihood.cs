using System.Numerics.Tensors;

namespace Graunt.Graduation;

/// <summary>
/// The two states' penalised log-likelihoods less K/2 · Σ r², for fixed shares. At each age r is the mortality that the states imply
/// together, less general mortality. The parameters are the active coefficients and then the disabled ones.
/// </summary>
internal sealed class CoherentLikelihood(PenalisedPoisson active, PenalisedPoisson disabled, double[] general, StateShares shares,
    double weight) : Likelihood
{
    private readonly int split = active.Surface.Size;

    public override IReadOnlyList<string> Names =>
        [.. Enumerable.Repeat("active mortality", split), .. Enumerable.Repeat("disabled mortality", disabled.Surface.Size)];

    public override double LongestStep => 2;

    /// <summary>
    /// The information is minus the Hessian wherever that is positive definite. Elsewhere, as at a large weight with implied mortality
    /// below general, it is the Gauss-Newton matrix, which always is: plain Newton steps would head for a saddle.
    /// </summary>
    public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
    {
        ReadOnlySpan<double> ofActive = theta.AsSpan(0, split), ofDisabled = theta.AsSpan(split);
        double[] activeRates = active.Surface.Rates(ofActive), disabledRates = disabled.Surface.Rates(ofDisabled);
        double value = State(active, theta, activeRates, 0, gradient, information)
            + State(disabled, theta, disabledRates, split, gradient, information);
        if (weight == 0) return value;

        BandMatrix? activeBend = Band(active, information), disabledBend = Band(disabled, information);
        var slope = new double[theta.Length];
        for (int age = 0; age < general.Length; age++)
        {
            if (!shares.Covers(age)) continue;
            double gap = shares.Implied(age, activeRates, disabledRates) - general[age];
            value -= weight * gap * gap / 2;
            if (gradient is null) continue;
            Array.Clear(slope);
            AddPart(active.Surface, age, shares.Active[age] * activeRates[age], slope, weight * gap, activeBend);
            for (int cell = age * disabled.Surface.Columns; cell < (age + 1) * disabled.Surface.Columns; cell++)
            {
                AddPart(disabled.Surface, cell, shares.Disabled.Values[cell] * disabledRates[cell], slope.AsSpan(split), weight * gap,
                    disabledBend);
            }
            TensorPrimitives.MultiplyAdd(slope, -weight * gap, gradient, gradient);
            for (int i = 0; information is not null && i < slope.Length; i++)
            {
                if (slope[i] != 0) TensorPrimitives.MultiplyAdd(slope, weight * slope[i], information.Row(i), information.Row(i));
            }
        }
        if (information is null) return value;

        Matrix exact = information.Copy();
        activeBend!.AddTo(exact, 0);
        disabledBend!.AddTo(exact, split);
        if (Cholesky.Of(exact) is not null) exact.Values.CopyTo(information.Values, 0);
        return value;
    }

    private static BandMatrix? Band(PenalisedPoisson state, Matrix? information) => information is null
        ? null
        : new(state.Surface.Size, state.Surface.Reach);

    private static double State(PenalisedPoisson state, double[] theta, double[] rates, int offset, double[]? gradient, Matrix? information)
    {
        BandMatrix? band = Band(state, information);
        double value = state.Evaluate(theta.AsSpan(offset, state.Surface.Size), rates,
            gradient is null ? [] : gradient.AsSpan(offset, state.Surface.Size), band);
        band?.AddTo(information!, offset);
        return value;
    }

    // A cell adds part = share·e^(b·θ) to r, and so part·b to its slope and part·b·bᵀ to its second derivative.
    private static void AddPart(SplineSurface surface, int cell, double part, Span<double> slope, double pull, BandMatrix? bend)
    {
        surface.AddRow(cell, part, slope);
        if (bend is not null) surface.AddSquare(cell, pull * part, bend);
    }
}
