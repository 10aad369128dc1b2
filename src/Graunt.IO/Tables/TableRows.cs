using Graunt.IO.Reading;
using Graunt.IO.Text;

namespace Graunt.IO.Tables;

/// <summary>
/// A table with a row for each rate: <c>age</c> with <c>qx</c>, <c>rate</c> or <c>lx</c>, and perhaps duration, year and covariates.
/// </summary>
internal static class TableRows
{
    private const string Derived = " lx dx px ex mx ax tx rate qx lifeexpectancy lower upper se extrapolated deaths exposure expected ";

    private static readonly Role Qx =
        new("qx", RoleKind.Number, "q,probability of death,quotient,quotient de mortalite,sterbewahrscheinlichkeit")
        { Small = true, Blanks = true };

    private static readonly Role Rate =
        new("rate", RoleKind.Number, "mu,mux,mx,hazard,force,force of mortality,intensity") { Small = true, Blanks = true };

    private static readonly Role Lx = new("lx", RoleKind.Number, "survivors,survivants,uberlebende,ueberlebende") { Blanks = true };

    private static readonly Role Duration = UsualRoles.Duration with { Kind = RoleKind.Text, Blanks = true };

    private static readonly Role Year = UsualRoles.Year with { Blanks = true };

    public static IReadOnlyList<Layout> Layouts { get; } =
    [
        new("a table of qx", UsualRoles.Age, Qx, Rate with { Optional = true }, Duration, Year),
        new("a table of rates", UsualRoles.Age, Rate, Duration, Year),
        new("a table of lx", UsualRoles.Age, Lx, Duration, Year),
    ];

    public static RateTable Convert(Frame frame)
    {
        Check(frame);
        frame = frame.Valid().Where();
        string name = frame.Provenance.Name;
        List<Factor> factors = Variables(frame).ConvertAll(factor => AsHeaded(frame, factor));
        (int[] groups, int[] firstRows) = Grouping.Of(frame.Count, factors);
        ILookup<int, int> rowsOf = Enumerable.Range(0, frame.Count).ToLookup(row => groups[row]);
        var grids = new Dictionary<Profile, RateGrid>();
        foreach (int first in firstRows)
        {
            var profile = new Profile(factors.Select(factor => (factor.Name, factor.Text(first)!)));
            grids[profile] = new RateGrid(firstRows.Length == 1 ? name : $"{name} ({profile})", Entries(frame, [.. rowsOf[groups[first]]]));
        }
        BasisVariable[] variables =
            [.. factors.Select(factor => new BasisVariable(factor.Name, factor.Levels) { Optional = factor.Levels.Count == 1 })];
        return new RateTable(name, variables, grids) { Inputs = frame.Inputs, Warnings = frame.Warnings };
    }

    public static void CheckAxes(Frame frame)
    {
        double[] ages = frame.Numbers("age");
        double[]? years = frame.Has("year") ? frame.Numbers("year") : null;
        for (int row = 0; row < frame.Count; row++)
        {
            if (!IsWhole(ages[row], Lives.OldestAge))
                frame.Reject(row, $"age {Words.Exact(ages[row])} is not a whole age up to {Lives.OldestAge}");
            if (years is not null && !double.IsNaN(years[row]) && !IsWhole(Math.Floor(years[row]), 9000))
                frame.Reject(row, $"year {Words.Exact(years[row])} is not a calendar year");
        }
    }

    private static bool IsWhole(double value, double most) => double.IsInteger(value) && value >= 0 && value <= most;

    private static void Check(Frame frame)
    {
        CheckAxes(frame);
        string[] measures = [.. ((string[])["qx", "rate", "lx"]).Where(frame.Has)];
        foreach (int row in Rows.Where(frame.Count, row => measures.All(role => double.IsNaN(frame.Numbers(role)[row]))))
            frame.Note(row, "blank-rates", $"{measures[0]} is blank, so the table has no rate there.");
        foreach (string role in measures)
        {
            double[] values = frame.Numbers(role);
            for (int row = 0; row < frame.Count; row++)
            {
                if (values[row] < 0) frame.Reject(row, $"{role} {Words.Exact(values[row])} is negative");
                if (role == "qx" && values[row] > 1)
                    frame.Reject(row, $"qx {Words.Exact(values[row])} is above 1 (divide rates per thousand by 1,000)");
            }
        }
        if (!frame.Has("duration")) return;
        Factor durations = frame.Text("duration");
        for (int row = 0; row < frame.Count; row++)
        {
            if (DurationOf(durations.Text(row)) < 0)
                frame.Reject(row, $"duration '{durations.Text(row)}' is neither a number of years nor 'ultimate'");
        }
    }

    // Null for ultimate, and -1 for what is not a duration.
    private static int? DurationOf(string? text) =>
        text is null || text.StartsWith("ult", StringComparison.OrdinalIgnoreCase) || text.EndsWith('+') ? null
        : NumericCovariate.TryParse(text.Replace(',', '.'), out double years) && years is >= 0 and <= Lives.OldestAge ? (int)years
        : -1;

    // A column is a variable if it tells rows of the same age apart, or names the one profile that the table is for.
    private static List<Factor> Variables(Frame frame)
    {
        Factor[] axes = [.. ((string[])["age", "duration", "year"]).Where(frame.Has).Select(frame.Text)];
        List<Factor> factors = [.. frame.Covariates.Where(column => !IsDerived(column.Name)).Select(column => column.AsFactor())
            .Where(factor => factor.Levels.Count > 0 && (factor.Name == "sex" || factor.Levels.Count <= Math.Max(frame.Count / 2, 1)))];
        factors.RemoveAll(factor => factor.Levels.Count == 1 && factor.Codes.Contains(Factor.Blank));
        int distinct = Distinct(factors);
        foreach (Factor factor in factors.Where(f => f.Levels.Count > 1).Reverse().OrderByDescending(f => f.Levels.Count).ToArray())
        {
            if (Distinct(factors.Where(other => other != factor)) == distinct) factors.Remove(factor);
        }
        foreach (Factor factor in factors.Where(factor => factor.Codes.Contains(Factor.Blank)))
        {
            throw new InputException($"{frame.Provenance.Describe(Array.IndexOf(factor.Codes, Factor.Blank))}: {factor.Name} is blank. "
                + "Fill it in.");
        }
        return factors;

        int Distinct(IEnumerable<Factor> by) => Grouping.Of(frame.Count, axes.Concat(by)).FirstRows.Length;
    }

    // A table written with Gender must read back with Gender.
    private static Factor AsHeaded(Frame frame, Factor factor) =>
        frame.Inputs[0].Columns.TryGetValue(factor.Name, out string? header) && Names.HeaderKey(header) != factor.Name
            ? new Factor(header, factor.Levels, factor.Codes)
            : factor;

    private static bool IsDerived(string name) => Derived.Contains($" {Names.Key(name).TrimEnd('2')} ", StringComparison.Ordinal)
        || name.EndsWith("_lower", StringComparison.OrdinalIgnoreCase) || name.EndsWith("_upper", StringComparison.OrdinalIgnoreCase);

    private static List<TableEntry> Entries(Frame frame, int[] rows)
    {
        double[] ages = frame.Numbers("age");
        // With one row an age, any duration and year only follow a single life, and the table is by age alone.
        bool byAgeAlone = rows.DistinctBy(row => ages[row]).Count() == rows.Length;
        Factor? durations = frame.Has("duration") && !byAgeAlone ? frame.Text("duration") : null;
        double[]? years = frame.Has("year") && !byAgeAlone ? frame.Numbers("year") : null;
        var rowAt = new Dictionary<TableEntry, int>();
        foreach (int row in rows)
        {
            if (years is not null && double.IsNaN(years[row]) && rows.Any(other => !double.IsNaN(years[other])))
                throw new InputException($"{frame.Provenance.Describe(row)}: year is blank. Fill it in.");
            int? year = years?[row] is >= 0 and double given ? (int)given : null;
            var cell = new TableEntry((int)ages[row], DurationOf(durations?.Text(row)), year, 0);
            if (!rowAt.TryAdd(cell, row))
                throw new InputException($"{frame.Provenance.Describe([rowAt[cell], row])}: two rows for {cell.Place}. Keep one.");
        }
        if (durations is not null && rowAt.Keys.Min(cell => cell.Duration) is > 0 and int first)
        {
            throw new InputException($"{frame.Provenance.Name}: durations start at {first}. "
                + "They are completed years, so number the first year 0.");
        }
        if (frame.Has("lx") && rowAt.Keys.Any(cell => cell.Duration is not null))
        {
            throw new InputException($"{frame.Provenance.Name} gives lx by duration, which can be laid out in several ways. "
                + "Give qx instead.");
        }
        return [.. rowAt.Select(at => at.Key with { Rate = frame.Has("lx") ? FromLx(frame, rowAt, at.Key) : Force(frame, at.Value) })
            .Where(entry => !double.IsNaN(entry.Rate))];
    }

    // qx decides survival. A rate beside it adds the digits that qx has lost near 1, and the force at the last age.
    private static double Force(Frame frame, int row)
    {
        double rate = frame.Has("rate") ? frame.Numbers("rate")[row] : double.NaN;
        double qx = frame.Has("qx") ? frame.Numbers("qx")[row] : double.NaN;
        return double.IsNaN(qx) || Math.Abs(1 - Math.Exp(-rate) - qx) < 1e-15 || (qx == 1 && rate > 0 && IsLastAge(frame, row))
            ? rate
            : TableEntry.Force(qx);
    }

    private static bool IsLastAge(Frame frame, int row) => Array.TrueForAll(frame.Numbers("age"), age => age <= frame.Numbers("age")[row]);

    private static double FromLx(Frame frame, Dictionary<TableEntry, int> rowAt, TableEntry cell)
    {
        double[] lx = frame.Numbers("lx");
        double alive = lx[rowAt[cell]];
        double next = rowAt.TryGetValue(cell with { Age = cell.Age + 1 }, out int row) && !double.IsNaN(lx[row]) ? lx[row] : 0;
        if (next > alive)
        {
            throw new InputException($"{frame.Provenance.Describe(row)}: lx rises from {Words.Exact(alive)} to {Words.Exact(next)}. "
                + "Correct it.");
        }
        return alive > 0 ? TableEntry.Force((alive - next) / alive) : double.NaN;
    }
}
