namespace Graunt.Valuation;

/// <summary>The value of some lives over the draws of a basis. Without draws, only the best estimate is not null.</summary>
public sealed class ValueDistribution
{
    /// <summary>Takes over the draws, and sorts them.</summary>
    internal ValueDistribution(double bestEstimate, double[] draws, double level)
    {
        Array.Sort(draws);
        (BestEstimate, Sorted) = (bestEstimate, draws);
        if (draws.Length < 2) return;
        double mean = draws.Average();
        (Mean, Quantile) = (mean, Distributions.Quantile(draws, level));
        StandardDeviation = Math.Sqrt(draws.Sum(value => (value - mean) * (value - mean)) / (draws.Length - 1));
        if (!(mean > 0)) return;
        CapitalRatio = (Quantile / mean) - 1;
        // The share of draws below the true quantile is binomial, and the draws around it say how far that moves the quantile.
        double share = Math.Sqrt(level * (1 - level) / draws.Length);
        double low = Math.Max(level - (Distributions.Z95 * share), 0), high = Math.Min(level + (Distributions.Z95 * share), 1);
        double slope = (Distributions.Quantile(draws, high) - Distributions.Quantile(draws, low)) / (high - low);
        // Few draws say little about the tail, so the slope is taken as no less than that of a normal with their deviation.
        double z = Distributions.NormalQuantile(level), normalSlope = StandardDeviation.Value * Math.Sqrt(Math.Tau) * Math.Exp(z * z / 2);
        MonteCarloError = share * (draws.Length * (1 - level) < CapitalResult.FewestBeyond ? Math.Max(slope, normalSlope) : slope) / mean;
    }

    /// <summary>The value at the point estimates.</summary>
    public double BestEstimate { get; }

    /// <summary>The mean over the draws.</summary>
    public double? Mean { get; }

    /// <summary>The standard deviation over the draws.</summary>
    public double? StandardDeviation { get; }

    /// <summary>The quantile at the chosen level.</summary>
    public double? Quantile { get; }

    /// <summary>The quantile over the mean, less 1; null if the lives are worth nothing.</summary>
    public double? CapitalRatio { get; }

    /// <summary>The standard error of <see cref="CapitalRatio"/> that comes from having only so many draws.</summary>
    public double? MonteCarloError { get; }

    /// <summary>The value under each draw, from the lowest.</summary>
    public ReadOnlySpan<double> Draws => Sorted;

    internal double[] Sorted { get; }
}

/// <summary>A segment of a book.</summary>
/// <param name="Profile">Its levels; one is empty where the column is blank.</param>
/// <param name="Lives">Its number of lives.</param>
/// <param name="Amount">Their total amount.</param>
/// <param name="Value">Its value under the first basis.</param>
public sealed record BookSegment(Profile Profile, int Lives, double Amount, ValueDistribution Value);

/// <summary>A tenth of a book's lives, ranked by amount.</summary>
/// <param name="Lives">The lives in it.</param>
/// <param name="Smallest">The smallest of their amounts.</param>
/// <param name="AmountShare">Their share of the book's amount.</param>
/// <param name="ValueShare">Their share of its best estimate.</param>
public sealed record AmountDecile(int Lives, double Smallest, double AmountShare, double ValueShare);

/// <summary>A book's value, and the capital for the error in its basis.</summary>
public sealed class CapitalResult
{
    /// <summary>The draws needed beyond a quantile for it to be trusted.</summary>
    internal const int FewestBeyond = 10;

    internal CapitalResult(Book book, CapitalOptions options) => (Book, Options) = (book, options);

    /// <summary>The whole book under the first basis.</summary>
    public ValueDistribution Value => Bases[0].Value;

    /// <summary>The whole book under each basis.</summary>
    public IReadOnlyList<(string Name, ValueDistribution Value)> Bases { get; internal init; } = [];

    /// <summary>The highest best estimate over the first basis's, less 1; null for one basis.</summary>
    public double? ModelRisk => Bases.Count > 1 ? (Bases.Max(basis => basis.Value.BestEstimate) / Value.BestEstimate) - 1 : null;

    /// <summary>The quantile over the mean, less 1, if each basis is equally likely to be right; null for one basis.</summary>
    public double? CombinedCapitalRatio { get; internal init; }

    /// <summary>The segments; empty if the book was not split.</summary>
    public IReadOnlyList<BookSegment> Segments { get; internal init; } = [];

    /// <summary>The tenths of the lives, from the largest amounts down; fewer for a book of under ten lives.</summary>
    public IReadOnlyList<AmountDecile> Concentration { get; internal init; } = [];

    /// <summary>The number of equal amounts that would diversify as well as the book's: (Σ amount)² / Σ amount².</summary>
    public double EffectiveLives => Math.Pow(Book.Amount.Sum(), 2) / Book.Amount.Sum(amount => amount * amount);

    /// <summary>
    /// The deviation of the book's value from the randomness of its lives, were the basis right; null for a state product.
    /// </summary>
    public double? LifetimeDeviation { get; internal init; }

    /// <summary>For several states, the best estimate if lives could leave their present state only by death.</summary>
    public double? BestEstimateWithoutMoves { get; internal init; }

    /// <summary>What to know before relying on the result.</summary>
    public IReadOnlyList<Warning> Warnings { get; internal init; } = [];

    /// <summary>The largest relative gap, on the draws checked, between the shared valuation and one made life by life.</summary>
    internal double SharingError { get; init; }

    internal Basis Basis { get; init; } = null!;

    internal Book Book { get; }

    internal CapitalOptions Options { get; }
}
