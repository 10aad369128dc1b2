namespace Graunt.Graduation;

/// <summary>The graduated force in one cell, beside the experience there.</summary>
/// <param name="Age">The age last birthday.</param>
/// <param name="Duration">The completed years of duration; null unless the rates depend on it.</param>
/// <param name="Year">The calendar year; null unless the rates depend on it.</param>
/// <param name="Rate">The force, constant over the cell.</param>
/// <param name="Experience">Exposure with actual and expected deaths; all zero where there is no data.</param>
/// <param name="Fitted">Whether the cell entered the likelihood: it has exposure, and its age has enough deaths.</param>
public sealed record GraduatedRate(int Age, int? Duration, int? Year, Estimate Rate, Residual Experience, bool Fitted)
{
    /// <summary>Every cell of a grid, by age and then by column.</summary>
    internal static GraduatedRate[] Of(GridCounts counts, BasisAxes axes, double[] rates, Func<int, Estimate> estimate)
    {
        SplineSurface surface = counts.Surface;
        return [.. rates.Select((_, cell) => new GraduatedRate(
            surface.Age.First + (cell / surface.Columns),
            axes == BasisAxes.Duration ? surface.Across.First + (cell % surface.Columns) : null,
            axes == BasisAxes.Year ? surface.Across.First + (cell % surface.Columns) : null,
            estimate(cell), counts.Residual(cell, rates), Array.BinarySearch(counts.Used, cell) >= 0))];
    }

    /// <summary>A rate whose logarithm is normal with the given variance.</summary>
    internal static Estimate LogNormal(double rate, double variance)
    {
        double error = Math.Sqrt(variance), factor = Math.Exp(Math.Min(Distributions.Z95 * error, 300));
        return new Estimate(rate, rate * error, rate / factor, rate * factor);
    }
}
