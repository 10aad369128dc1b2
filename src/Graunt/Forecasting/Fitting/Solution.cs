namespace Graunt.Forecasting.Fitting;

/// <summary>The point estimates of one structure on some cells.</summary>
internal sealed class Solution
{
    /// <summary>Deviances this close belong to the same maximum.</summary>
    private const double SameDeviance = 1e-3;

    private Solution(Predictor predictor, CellGrid cells, bool[] deathless, double[] theta, Summit[] summits)
    {
        (Predictor, Cells, Deathless, Theta) = (predictor, cells, deathless, theta);
        new Constraints(predictor).Impose(theta);
        Ratios = new double[cells.Grid.Count];
        double[] logRatios = predictor.LogRates(theta);
        for (int i = 0; i < logRatios.Length; i++) Ratios[predictor.Cells[i]] = Math.Exp(logRatios[i]);
        Summit? best = Best(summits);
        Starts = summits.Length;
        foreach (Summit summit in summits)
        {
            if (Math.Abs(summit.Deviance - best!.Deviance) < SameDeviance) Agreeing++;
            else if (summit.Deviance < best.Deviance) Outrun = true;
        }
    }

    public Predictor Predictor { get; }

    public Layout Layout => Predictor.Layout;

    /// <summary>The data, summed over the axes that the structure does not use.</summary>
    public CellGrid Cells { get; }

    /// <summary>The parameters that have exposure but were set aside, with their cells, because an additive level had no deaths.</summary>
    public bool[] Deathless { get; }

    public double[] Theta { get; }

    /// <summary>The fitted ratio of deaths to baseline in each of <see cref="Cells"/>; 0 in those that were not fitted.</summary>
    public double[] Ratios { get; }

    /// <summary>The number of climbs; 0 for SVD.</summary>
    public int Starts { get; }

    /// <summary>The climbs that reached the chosen maximum.</summary>
    public int Agreeing { get; }

    /// <summary>Whether a climb that never settled rose above the chosen maximum.</summary>
    public bool Outrun { get; }

    /// <summary>The rank of the log rates' derivative by the parameters.</summary>
    public int FreeParameters =>
        new Information(Predictor, Predictor.Pattern, Theta, Predictor.Ones).Rank + Rows.Where(Deathless.Length, i => Deathless[i]).Length;

    public static Solution Find(CellGrid data, Structure structure, LeeCarterOptions options, Execution execution)
    {
        var layout = new Layout(structure, data.Grid);
        CellGrid cells = data.Keep(structure.Axes);
        var deathless = new bool[layout.Count];
        if (options.Method == LeeCarterMethod.Svd)
        {
            double[] theta = SingularValueFit.Estimate(cells.Grid, SingularValueFit.LogCrudeRates(cells));
            return new Solution(new Predictor(layout, cells.Baseline), cells, deathless, theta, []);
        }

        Predictor predictor = WithoutDeathlessLevels(new Predictor(layout, cells.Baseline), cells, deathless);
        double[] deaths = predictor.Pick(cells.Deaths), baseline = predictor.Pick(cells.Baseline);
        var summits = new Summit[options.Starts ?? UsualStarts(structure, deaths)];
        execution.For(summits.Length,
            start => summits[start] = new PoissonClimb(predictor, deaths, baseline).FromStart(start, execution), "Starts");
        Summit best = Best(summits) ?? throw NoMaximum(predictor, summits);
        return new Solution(predictor, cells, deathless, best.Theta, summits);
    }

    /// <summary>The deaths that the model expects in a cell of the data.</summary>
    public double Expected(CellGrid data, int cell)
    {
        (int x, int d, int t) = data.Grid.Position(cell);
        return data.Baseline[cell] * Ratios[Cells.Grid.Holding(x, d, t)];
    }

    // Without products the likelihood is concave. With them it may have several maxima, though seldom for the classic model on ample data.
    private static int UsualStarts(Structure structure, double[] deaths) =>
        structure.IsLinear ? 1 : structure.IsClassic && Rows.Where(deaths.Length, i => deaths[i] < 10).Length * 10 < deaths.Length ? 2 : 8;

    private static Summit? Best(Summit[] summits)
    {
        Summit? best = null;
        foreach (Summit summit in summits)
        {
            if (summit.Converged && !(summit.Deviance > best?.Deviance - SameDeviance)) best = summit;
        }
        return best;
    }

    // A product can drive the rate of a cell without deaths ever closer to 0, and the likelihood then has no maximum.
    private static FitException NoMaximum(Predictor predictor, Summit[] summits)
    {
        Grid grid = predictor.Layout.Grid;
        double[] logRates = predictor.LogRates(summits.MinBy(summit => summit.Deviance)!.Theta);
        string[] ages = [.. Rows.Where(logRates.Length, i => logRates[i] < PoissonClimb.VanishingLogRate)
            .Select(i => grid.FirstAge + grid.Position(predictor.Cells[i]).X).Distinct().Order().Select(age => Words.Exact(age))];
        return new FitException($"The structure '{predictor.Layout.Structure}' did not converge from "
            + $"{Words.Count(summits.Length, "start")}: its estimates keep growing"
            + (ages.Length > 0 && grid.Ages > 1 ? $", driving rates to zero at age {Words.List(ages)}" : "")
            + (ages.Length > 0
                ? ".\nThere are too few deaths for its products. Leave out thin ages and years with --ages and --years"
                : ".\nThe data cannot tell some of its terms apart. Leave one out, raise --starts")
            + ", or use a structure without products, such as \"age + year\".");
    }

    // The estimate of an additive level without deaths is minus infinity. Its cells are then fitted exactly and say nothing of the rest.
    private static Predictor WithoutDeathlessLevels(Predictor all, CellGrid cells, bool[] deathless)
    {
        var weights = (double[])cells.Baseline.Clone();
        bool any = false;
        foreach (Product term in all.Layout.Structure.Terms)
        {
            if (!term.IsAdditive) continue;
            int[] index = all.Index[term.Effects[0]];
            var deaths = new double[all.Layout.Count];
            for (int i = 0; i < index.Length; i++) deaths[index[i]] += cells.Deaths[all.Cells[i]];
            for (int i = 0; i < index.Length; i++)
            {
                if (deaths[index[i]] == 0) (weights[all.Cells[i]], any) = (0, true);
            }
        }
        if (!any) return all;
        var rest = new Predictor(all.Layout, weights);
        for (int i = 0; i < deathless.Length; i++) deathless[i] = all.Known[i] && !rest.Known[i];
        return rest;
    }
}
