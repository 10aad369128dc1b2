namespace Graunt.Segments;

/// <summary>
/// The line in log rates that carries a baseline beyond one end of the data, for the average life of the band at that edge.
/// </summary>
internal sealed record GompertzTail(AgeBand Edge, double Age, double LogRate, double Slope)
{
    private const int Years = 20, FewestBands = 3;

    /// <summary>About twice the slope of adult mortality; a steeper line is noise, and so is a falling one.</summary>
    private const double Steepest = 0.2;

    /// <summary>
    /// Least squares through the nearest bands, each weighted by its precision. The bands start at the edge and go inwards.
    /// </summary>
    public static GompertzTail Through(AgeBand[] inwards, BandedBasis basis)
    {
        AgeBand edge = inwards[0];
        double weights = 0, x = 0, y = 0, xx = 0, xy = 0;
        for (int i = 0; i < inwards.Length && (i < FewestBands || Math.Abs(inwards[i].MeanAge - edge.MeanAge) <= Years); i++)
        {
            double rate = basis.RateOf(edge.Centre, inwards[i]), weight = 1 / inwards[i].Variance, age = inwards[i].MeanAge - edge.MeanAge;
            if (!(rate > 0)) continue;
            double log = Math.Log(rate);
            (weights, x, y) = (weights + weight, x + (weight * age), y + (weight * log));
            (xx, xy) = (xx + (weight * age * age), xy + (weight * age * log));
        }
        if (weights == 0) return new GompertzTail(edge, edge.MeanAge, double.NegativeInfinity, 0);
        double spread = xx - (x * x / weights), slope = spread > 1e-9 ? (xy - (x * y / weights)) / spread : 0;
        return new GompertzTail(edge, edge.MeanAge + (x / weights), y / weights, Math.Clamp(slope, 0, Steepest));
    }

    public double At(double age) => Math.Exp(LogRate + (Slope * (age - Age)));
}
