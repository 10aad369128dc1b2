using Graunt.IO.Reading;
using Graunt.IO.Text;

namespace Graunt.IO.Records;

/// <summary>The layout of cells, and the rules that their rows must meet.</summary>
internal static class CellsRows
{
    /// <summary>The keys of levels that name a total of the others.</summary>
    public static readonly string[] Totals =
        ["total", "grandtotal", "all", "both", "persons", "ensemble", "tous", "gesamt", "insgesamt", "summe"];

    public static Layout Layout { get; } =
        new("cells", UsualRoles.Age with { Optional = true }, UsualRoles.Deaths, UsualRoles.Exposure, UsualRoles.Year, UsualRoles.Duration);

    /// <summary>The valid cells of a frame that lie inside the selection.</summary>
    public static Cells Convert(Frame frame)
    {
        foreach (string axis in (string[])["age", "year", "duration"])
        {
            if (frame.Has(axis) && frame.Reader.Tables.Find(table => table.Map.Column(axis) < 0) is { } lacking)
            {
                throw new InputException($"{lacking.Name} has no {axis} column, but another file has. "
                    + $"Add it, or drop it with --column {axis}=.");
            }
        }
        double[] deaths = frame.Numbers("deaths"), exposure = frame.Numbers("exposure");
        double[]? ages = Axis(frame, "age"), years = Axis(frame, "year"), durations = Axis(frame, "duration");
        ReadOptions options = frame.Reader.Options;
        Selection selection = options.Selection;
        bool[] wanted = (selection with { OfBatch = true }).Matches(frame);
        for (int row = 0; row < frame.Count; row++)
        {
            // National counts have deaths without exposure at the highest ages, which matters only if those ages are used.
            bool used = wanted[row] && !options.LeavesOutUnexposedDeaths && Inside(selection.Ages, ages, row)
                && Inside(selection.Years, years, row);
            double exposed = exposure[row] == 0 && !used ? 1 : exposure[row];
            if (Cells.Fault(ages?[row] ?? 0, deaths[row], exposed, years?[row] ?? 0, durations?[row] ?? 0) is { } cause)
                frame.Reject(row, cause);
        }
        WarnOfTotals(frame);
        if (ages is not null) WarnOfAges(frame, ages);
        Frame valid = frame.Valid();
        var cells = new Cells(Axis(valid, "age"), valid.Numbers("deaths"), valid.Numbers("exposure"),
            Axis(valid, "year"), Axis(valid, "duration"), valid.Covariates, valid.Provenance);
        return cells.Count == 0 ? cells : Usable(cells.Select(selection));
    }

    /// <summary>The cells without those that have an unknown count, or deaths but no exposure, which a warning lists.</summary>
    public static Cells Usable(Cells cells)
    {
        int[] unusable = Rows.Where(cells.Count, row => Cells.Fault(0, cells.Dead[row], cells.Exposed[row], 0, 0) is not null);
        if (unusable.Length == 0) return cells;
        if (unusable.Length == cells.Count) throw new InputException($"No cell selected from {cells.Provenance.Name} has any exposure.");
        Cells kept = cells.Take([.. Enumerable.Range(0, cells.Count).Except(unusable)]);
        var warning = new Warning("cells-left-out", $"{cells.Provenance.Describe(unusable)}: there are deaths but no exposure, "
            + $"or a count is unknown. That leaves out {Words.Count(unusable.Length, "cell")}.");
        return new Cells(kept.AgeOrNull, kept.Dead, kept.Exposed, kept.Year, kept.Duration, kept.Covariates, kept.Provenance.With(warning));
    }

    private static bool Inside(WholeRange? range, double[]? values, int row) => values is null || range?.Contains(values[row]) != false;

    // Every method takes a cell as the year of age that starts at its label.
    private static void WarnOfAges(Frame frame, double[] ages)
    {
        double[] labels = [.. new HashSet<double>(ages)];
        Array.Sort(labels);
        if (labels.Length < 3) return;
        string name = frame.Provenance.Name;
        // Abridged tables keep age 0 apart from ages 1 to 4.
        if (Enumerable.Range(1, labels.Length - 1).All(i => labels[i] - labels[i - 1] >= 2 || (labels[i - 1] == 0 && labels[^1] > 2)))
        {
            frame.Reader.Findings.Warn(new Warning("banded-ages", $"The ages in {name} go up in steps of more than a year. Each cell is "
                + "taken as a single year of age, so bands are taken as too young. Give single ages, or each band's middle age."));
        }
        else if (Array.TrueForAll(labels, age => age % 1 == 0.5))
        {
            frame.Reader.Findings.Warn(new Warning("half-ages", $"The ages in {name} all end in .5, and each is taken as the start of a "
                + "year of age. If they are the middle of it, subtract 0.5."));
        }
    }

    private static void WarnOfTotals(Frame frame)
    {
        foreach (Factor factor in frame.Covariates.OfType<Factor>().Where(factor => factor.Levels.Count > 1))
        {
            if (frame.Reader.Options.Selection.Where.Any(w => w.Column.Equals(factor.Name, StringComparison.OrdinalIgnoreCase))) continue;
            if (factor.Levels.FirstOrDefault(level => Totals.Contains(Names.Key(level))) is not { } total) continue;
            frame.Reader.Findings.Warn(new Warning("total-rows", $"{factor.Name} has a level '{total}'. If it is the sum of the others, "
                + "deaths and exposure are counted twice: remove its rows, or choose levels with --where."));
        }
    }

    private static double[]? Axis(Frame frame, string role) => frame.Has(role) ? frame.Numbers(role) : null;
}
