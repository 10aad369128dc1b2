namespace Graunt.Valuation;

/// <summary>
/// A book under one basis and each of its draws. Every life is valued on its own at the point estimates and under the first few draws.
/// The other draws value only <see cref="ModelPoints"/>, which are set closer together until they reproduce those few.
/// </summary>
internal sealed class BookValuation
{
    private const int CheckedDraws = 3;
    private const double Tolerance = 2e-5;

    // Either age or another axis may be what needs closer points, so they take turns. The last makes every life its own point.
    private static readonly Spacing?[] Spacings = [new(4, 1), new(2, 1), new(2, 2), new(1, 2), new(0.25, 1), new(1, 4), new(0.25, 4), null];

    private readonly DrawSet draws;
    private readonly int wanted;
    private readonly Moments[] best;
    private readonly double[] bestBySegment;

    // By segment and draw.
    private readonly double[][] values;

    public BookValuation(BookRisks risks, int[] segmentOf, int wanted, Execution execution)
    {
        (Risks, this.wanted, draws) = (risks, wanted, new DrawSet(risks.Basis, wanted, execution.Seed));
        Basis[] checks = [.. Enumerable.Range(0, Math.Min(CheckedDraws, draws.Count)).Select(draws.Make)];
        Moments[][] exact = risks.LifeByLife([risks.Basis, .. checks], execution);
        best = exact[0];
        bestBySegment = new double[segmentOf.Max() + 1];
        for (int row = 0; row < segmentOf.Length; row++) bestBySegment[segmentOf[row]] += ValueOf(row);
        values = [.. bestBySegment.Select(_ => new double[draws.Count])];
        if (draws.Count == 0 || !(bestBySegment.Sum() > 0)) return;

        double[] totals = [.. exact.Skip(1).Select(risks.Total)];
        ModelPoints points = null!;
        foreach (Spacing? spacing in Spacings)
        {
            points = new ModelPoints(risks, best, segmentOf, spacing, execution);
            SharingError = checks.Select((rates, i) => Math.Abs((points.Value(rates).Sum() / totals[i]) - 1)).Where(double.IsFinite)
                .Append(0).Max();
            if (SharingError < Tolerance) break;
        }
        execution.For(draws.Count, draw =>
        {
            double[] bySegment = points.Value(draws.Make(draw));
            for (int segment = 0; segment < bySegment.Length; segment++) values[segment][draw] = bySegment[segment];
        }, "Valuing the book");
    }

    public BookRisks Risks { get; }

    /// <summary>The largest relative error of the model points on the draws checked.</summary>
    public double SharingError { get; }

    public double LifetimeDeviation =>
        Math.Sqrt(Risks.RiskOf.Select((risk, row) => Math.Pow(Risks.Book.Amount[row], 2) * best[risk].Variance).Sum());

    /// <summary>The book's value under one draw.</summary>
    public double this[int draw] => values.Sum(segment => segment[draw]);

    /// <summary>The best estimate of one row.</summary>
    public double ValueOf(int row) => Risks.Book.Amount[row] * best[Risks.RiskOf[row]].Mean;

    public ValueDistribution Total(double level) =>
        new(bestBySegment.Sum(), draws.Finite([.. Enumerable.Range(0, draws.Count).Select(draw => this[draw])]), level);

    public ValueDistribution Segment(int segment, double level) => new(bestBySegment[segment], draws.Finite(values[segment]), level);

    public IEnumerable<Warning> Warnings(double level)
    {
        foreach (Warning warning in Risks.Warnings.Concat(draws.Warnings)) yield return warning;
        if (Risks.Basis.DrawKind == DrawKind.None)
        {
            yield return new Warning("no-uncertainty",
                "The basis is taken as known, so it gives a best estimate and no capital. Use a fitted model for that.");
        }
        else if (draws.Count > 0 && draws.Count * (1 - level) < CapitalResult.FewestBeyond - 1e-6)
        {
            string needed = Words.Count((long)Math.Ceiling((CapitalResult.FewestBeyond / (1 - level)) - 1e-6));
            yield return new Warning("few-draws",
                $"{Words.Count(draws.Count)} draws are too few to fix the {Words.Number(100 * level)}% quantile; "
                + "see its Monte Carlo error. " + (draws.Count < wanted
                    ? $"The model stores no more: fit it again with at least {needed} samples."
                    : $"Raise --draws to at least {needed}."));
        }
    }
}
