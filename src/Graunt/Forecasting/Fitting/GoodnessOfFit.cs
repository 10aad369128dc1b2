namespace Graunt.Forecasting.Fitting;

/// <summary>How well a solution fits every cell with exposure, so that structures on different axes are judged on the same cells.</summary>
internal sealed class GoodnessOfFit
{
    /// <summary>One death in a cell that expects fewer than this would swamp Pearson's statistic.</summary>
    private const double Vanishing = 1e-3;

    public GoodnessOfFit(Solution solution, CellGrid data)
    {
        FreeParameters = solution.FreeParameters;
        LogLikelihood = data.OffsetLogLikelihood;
        double pearson = 0, variance = 0;
        for (int cell = 0; cell < data.Grid.Count; cell++)
        {
            if (data.Exposure[cell] == 0) continue;
            (double deaths, double expected) = (data.Deaths[cell], solution.Expected(data, cell));
            Cells++;
            Deviance += Residual.Deviance(deaths, expected);
            LogLikelihood += (deaths > 0 ? deaths * Math.Log(expected / data.Baseline[cell]) : 0) - expected;
            if (expected < Vanishing) continue;
            pearson += (deaths - expected) * (deaths - expected) / expected;
            variance += 2 + (1 / expected);
        }
        int degrees = Cells - FreeParameters;
        if (degrees <= 0) return;
        Dispersion = pearson / degrees;
        IsOverdispersed = pearson - degrees > 3 * Math.Sqrt(variance * degrees / Cells);
    }

    public int Cells { get; }

    public int FreeParameters { get; }

    public double Deviance { get; }

    public double LogLikelihood { get; }

    /// <summary>Pearson's statistic over its degrees of freedom; null if there are none.</summary>
    public double? Dispersion { get; }

    /// <summary>Whether Pearson's statistic is more than three standard deviations above what Poisson deaths would give.</summary>
    public bool IsOverdispersed { get; }
}
