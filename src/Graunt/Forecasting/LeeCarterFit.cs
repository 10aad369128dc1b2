using Graunt.Forecasting.Fitting;

namespace Graunt.Forecasting;

/// <summary>
/// A fitted model of the Lee-Carter family. Its parameters are named by vector and level, as in <c>a[65]</c>, <c>k[2011]</c> or, for age
/// and duration joined, <c>a[65,2]</c>. Its basis holds the last year's effects for all later years; a forecast carries the trend on.
/// </summary>
public sealed class LeeCarterFit : FittedModel
{
    internal LeeCarterFit(LeeCarterBasis basis, Study study, Solution solution, GoodnessOfFit goodness, IEnumerable<Warning> warnings)
        : base(LeeCarter.MethodName, basis, study.Data.Provenance, warnings) =>
            (Rates, Study, Solution, Goodness) = (basis, study, solution, goodness);

    /// <summary>The form of the log rate.</summary>
    public Structure Structure => Solution.Layout.Structure;

    /// <summary>The constraints that make the parameters unique, in words. Sums run over the levels with an estimate.</summary>
    public IReadOnlyList<string> Constraints => Rates.Error.Constraints.Texts.AsReadOnly();

    /// <summary>The Poisson deviance over the cells with exposure, whatever the method.</summary>
    public double Deviance => Goodness.Deviance;

    /// <summary>The number of parameters that the data can tell apart: the rank of the log rates' derivative.</summary>
    public int FreeParameters => Goodness.FreeParameters;

    /// <summary>Pearson's statistic over its degrees of freedom, about 1 for Poisson deaths; null if there are no degrees left.</summary>
    public double? Dispersion => Goodness.Dispersion;

    /// <summary>The combinations of age, duration and year, within the range of the data, that had no exposure and were left out.</summary>
    public long EmptyCells => Study.Cells.Empty;

    /// <summary>The number of starting points; 0 for SVD.</summary>
    public int Starts => Solution.Starts;

    /// <summary>The starts that reached this maximum, to within 0.001 in deviance.</summary>
    public int AgreeingStarts => Solution.Agreeing;

    /// <summary>The bootstrap refits that failed.</summary>
    public int FailedRefits { get; internal init; }

    /// <summary>After a choice among structures or a back-test, every structure in order of BIC; otherwise empty.</summary>
    public IReadOnlyList<RankedStructure> Ranking { get; internal init; } = [];

    /// <summary>Actual against expected deaths in each cell with exposure. An axis that the data lacks is null.</summary>
    public IEnumerable<(int Age, int? Duration, int? Year, Residual Residual)> Residuals
    {
        get
        {
            (CellGrid cells, Grid grid) = (Study.Cells, Study.Cells.Grid);
            for (int cell = 0; cell < grid.Count; cell++)
            {
                if (cells.Exposure[cell] == 0) continue;
                (int x, int d, int t) = grid.Position(cell);
                yield return (grid.FirstAge + x, cells.Axes.HasFlag(Axis.Duration) ? grid.FirstDuration + d : null,
                    cells.Axes.HasFlag(Axis.Year) ? grid.FirstYear + t : null,
                    new Residual(cells.Exposure[cell], cells.Deaths[cell], Solution.Expected(cells, cell)));
            }
        }
    }

    internal LeeCarterBasis Rates { get; }

    internal Study Study { get; }

    internal Solution Solution { get; }

    internal GoodnessOfFit Goodness { get; }
}
