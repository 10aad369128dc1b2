namespace Graunt.Graduation;

/// <summary>What can be wrong with graduated rates although the fit converged. Each check returns null if all is well.</summary>
internal static class GraduationWarnings
{
    /// <summary>Fitted cells whose rate is unknown to a factor of several hundred, as happens where there are no deaths.</summary>
    public static Warning? Weak(IEnumerable<GraduatedRate> rates, string what) =>
        rates.Where(cell => cell.Fitted && !(cell.Rate.StandardError < 3 * cell.Rate.Value)).Select(cell => cell.Age).Distinct()
            .ToArray() is [_, ..] ages
            ? new Warning(Identification.WeakCode,
                $"The data hardly determines {what} at {Ages(ages)}: do not rely on those rates or their limits. "
                + "Raise --lambda, lower --order, or leave those ages out.")
            : null;

    /// <summary>An extension that turns down, or climbs past any rate that has been observed in people.</summary>
    public static Warning? Extension(IReadOnlyList<GraduatedRate> rates, string what, string advice)
    {
        const double Highest = 5, LargestFall = 0.1;
        int lastFitted = rates.Where(cell => cell.Fitted).Max(cell => cell.Age);
        IEnumerable<GraduatedRate> extension = rates.Where(cell => cell.Age >= lastFitted);
        foreach (IGrouping<int?, GraduatedRate> column in extension.GroupBy(cell => cell.Duration ?? cell.Year))
        {
            double peak = column.Max(cell => cell.Rate.Value), last = column.Last().Rate.Value;
            if (!column.Skip(1).Any() || (peak <= Highest && last >= (1 - LargestFall) * peak)) continue;
            string place = column.Key is { } key ? $" at {(column.First().Year is null ? "duration" : "year")} {key}" : "";
            return new Warning("implausible-extension", $"Past age {lastFitted}, {what}{place} "
                + (peak > Highest
                    ? $"climbs to {Words.Number(peak, 3)} a year"
                    : $"falls from {Words.Number(peak, 3)} to {Words.Number(last, 3)}")
                + $". That comes from the penalty and not from data. {advice}");
        }
        return null;
    }

    /// <summary>Rates that stop early while many lives are left, so that values on the basis would leave out their later years.</summary>
    public static Warning? EarlyEnd(IEnumerable<double> rates, SplineAxis ages, string advice)
    {
        int years = Math.Min(10, ages.Points), end = ages.Last + 1;
        double surviving = Math.Exp(-rates.TakeLast(years).Sum());
        return surviving < 0.01 || end >= Basis.DefaultFinalAge
            ? null
            : new Warning("early-end", $"Values on this basis end every life at age {end}, which {Words.Percent(surviving)} of lives aged "
                + $"{end - years} would reach. {advice}");
    }

    /// <summary>Deaths that vary by a fifth more than Poisson counts would, and by more than chance explains.</summary>
    public static Warning? Overdispersed(SplineSolution solution) =>
        solution.Dispersion is > 1.2 and double dispersion
        && Distributions.ChiSquareTail(dispersion * solution.ResidualDegrees, solution.ResidualDegrees) < 0.01
            ? new Warning("overdispersion",
                $"Deaths vary {Words.Number(dispersion, 3)} times as much as Poisson counts, so the limits are too narrow "
                + "and a chosen smoothing is too light. Add --overdispersion.")
            : null;

    /// <summary>"age 70", "ages 70-74 and 90".</summary>
    public static string Ages(int[] rising) => (rising.Length == 1 ? "age " : "ages ") + Words.List(rising.Index()
        .GroupBy(age => age.Item - age.Index, age => age.Item)
        .Select(run => run.Skip(1).Any() ? new WholeRange(run.First(), run.Last()).ToString() : Words.Exact(run.First())));
}
