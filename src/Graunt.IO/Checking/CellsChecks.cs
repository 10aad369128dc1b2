namespace Graunt.IO.Checking;

/// <summary>Looks for cells that are repeated or cannot be right.</summary>
internal static class CellsChecks
{
    public static void Run(Cells cells, Doubts doubts)
    {
        double[]?[] numbers = [cells.AgeOrNull, cells.Year, cells.Duration, cells.Dead, cells.Exposed];
        IEnumerable<Covariate> columns =
            cells.Covariates.Concat(numbers.OfType<double[]>().Select(values => NumericCovariate.Wrap("", values)));
        doubts.Add("duplicate-rows", "the row repeats an earlier one, so it is counted twice. Remove the copies.",
            Doubts.Repeats(cells.Count, columns)
                .Select(repeat => (repeat.Row, $"the row repeats {doubts.Place(repeat.Earlier, repeat.Row)}")));
        // Even the oldest die at a rate below 1, so twice that is beyond doubt once there are enough deaths.
        doubts.Add("unlikely-rate",
            "there are more than two deaths for each year of exposure. Check that the columns are not swapped or in other units.",
            Rows.Where(cells.Count, row => cells.Dead[row] >= 20 && cells.Dead[row] > 2 * cells.Exposed[row])
                .Select(row => (row, $"{Words.Number(cells.Dead[row])} deaths in {Words.Number(cells.Exposed[row])} years are unlikely")));
        if (cells.AgeOrNull is not { } ages) return;
        doubts.Add("impossible-age", "there is exposure at an age that nobody is known to have reached.",
            Rows.Where(cells.Count, row => ages[row] >= LivesChecks.ImpossibleAge && cells.Exposed[row] > 0)
                .Select(row => (row, $"age {Words.Exact(ages[row])} is impossible")));
        double[] present = [.. ages.Distinct().Order()];
        string[] gaps = [.. present.Zip(present.Skip(1)).Where(pair => pair.Second - pair.First > 1)
            .Select(pair => Words.Exact(pair.First))];
        if (gaps.Length > 0)
        {
            doubts.Warnings.Add(new Warning("missing-ages", $"The ages jump after {Words.List(gaps, most: 6)}. "
                + "Each cell is taken as a single year of age, so bands of ages would be fitted as too young."));
        }
    }
}
