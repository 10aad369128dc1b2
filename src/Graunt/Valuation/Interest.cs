namespace Graunt.Valuation;

/// <summary>How future payments are discounted: at a flat rate, or along a yield curve.</summary>
public sealed class Interest
{
    // The force of interest is forces[i] from starts[i] years on, where its integral so far is integrals[i].
    private readonly double[] starts, forces, integrals;
    private readonly string description;

    private Interest(double[] starts, double[] forces, double[] integrals, string description) =>
        (this.starts, this.forces, this.integrals, this.description) = (starts, forces, integrals, description);

    /// <summary>No interest, at which an annuity is a life expectancy.</summary>
    internal static Interest None { get; } = Annual(0);

    /// <summary>The file that a curve came from.</summary>
    internal IReadOnlyList<InputFile> Inputs { get; private init; } = [];

    /// <summary>The terms at which the force of interest changes.</summary>
    internal IEnumerable<double> Breaks => starts.Skip(1);

    /// <summary>A flat annual effective rate, such as 0.03. It may be negative, and must lie above -0.5 and below 1.</summary>
    public static Interest Annual(double rate) => new([0], [Force(rate)], [0], Words.Number(100 * rate) + "%");

    /// <summary>
    /// A yield curve from annual effective spot rates at terms in years, in any order. The forward rate is constant between
    /// neighbouring terms, and the last one continues beyond them.
    /// </summary>
    public static Interest Curve(params IEnumerable<(double Term, double Rate)> spotRates) => Curve(spotRates, []);

    /// <summary>The present value of 1 due in so many years.</summary>
    public double Discount(double years)
    {
        int piece = Piece(years);
        return Math.Exp(-integrals[piece] - (forces[piece] * (years - starts[piece])));
    }

    /// <summary>"3%", or "a yield curve of 30 terms".</summary>
    public override string ToString() => description;

    internal static Interest Curve(IEnumerable<(double Term, double Rate)> spotRates, IReadOnlyList<InputFile> inputs)
    {
        (double Term, double Rate)[] points = [.. spotRates.OrderBy(point => point.Term)];
        if (points.Length == 0) throw new InputException("The yield curve has no rates. Give at least one term and its spot rate.");
        double[] starts = new double[points.Length], forces = new double[points.Length], integrals = new double[points.Length];
        double term = 0, integral = 0;
        for (int i = 0; i < points.Length; i++)
        {
            (double next, double rate) = points[i];
            if (!(next > term && double.IsFinite(next)))
                throw new InputException($"The yield curve has the term {Words.Exact(next)}. Give each term once, in years above 0.");
            (starts[i], integrals[i]) = (term, integral);
            (term, integral) = (next, next * Force(rate));
            forces[i] = (integral - integrals[i]) / (term - starts[i]);
        }
        return new Interest(starts, forces, integrals, $"a yield curve of {Words.Count(points.Length, "term")}") { Inputs = inputs };
    }

    /// <summary>Why a number is not an annual rate of interest or growth, or null if it is one.</summary>
    internal static string? Fault(double rate) =>
        rate is > -0.5 and < 1 ? null : $"{Words.Exact(rate)} is not an annual rate between -0.5 and 1. Write 3% as 0.03";

    /// <summary>The force of interest at a term.</summary>
    internal double ForceAt(double years) => forces[Piece(years)];

    private static double Force(double rate) =>
        Fault(rate) is { } cause ? throw new InputException($"Interest of {cause}.") : Math.Log(1 + rate);

    private int Piece(double years)
    {
        if (starts.Length == 1) return 0;
        int found = Array.BinarySearch(starts, years);
        return found >= 0 ? found : Math.Max(~found - 1, 0);
    }
}
