namespace Graunt.Experience;

/// <summary>What a study is split by: any of the three time axes, and columns.</summary>
internal sealed class Axes
{
    public const string AgeName = "age", YearName = "year", DurationName = "duration";

    public static readonly string[] Times = [AgeName, YearName, DurationName];

    /// <summary>Checks the names against the data, and takes its spelling of them.</summary>
    public Axes(IEnumerable<string> by, MortalityData data)
    {
        Names = [.. by.Select(name => Resolve(name, data))];
        if (Names.GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { } repeated)
            throw new InputException($"--by names {repeated.Key} twice. Keep one.");
        Columns = [.. Names.Where(name => !IsTime(name))];
        (Age, Year, Duration) = (Names.Contains(AgeName), Names.Contains(YearName), Names.Contains(DurationName));
    }

    public string[] Names { get; }

    public string[] Columns { get; }

    public bool Age { get; }

    public bool Year { get; }

    public bool Duration { get; }

    public static bool IsTime(string name) => Times.Contains(name);

    /// <summary>A column to group by. A blank in it is refused with its lines.</summary>
    public static Factor Levels(Dataset data, string name)
    {
        Factor factor = data.Column(name).AsFactor();
        return !factor.Codes.Contains(Factor.Blank)
            ? factor
            : throw new InputException($"{data.Provenance.Describe(Rows.Where(data.Count, factor.IsBlank))}: {factor.Name} is blank.\n"
                + $"Fill it in, leave {factor.Name} out of --by, or choose rows with --where.");
    }

    /// <summary>A warning for each column that gives most of so many spells a group of their own.</summary>
    public static IEnumerable<Warning> Identifiers(IEnumerable<Covariate> columns, long spells) => columns
        .Select(column => column.AsFactor()).Where(factor => factor.Levels.Count > 20 && 2L * factor.Levels.Count > spells)
        .Select(factor => new Warning("identifier", $"{factor.Name} has {Words.Count(factor.Levels.Count)} different values in "
            + $"{Words.Count(spells, "row")}, as an identifier has, so most groups hold one life and say nothing about mortality. "
            + "Leave it out of --by, or group it with 'graunt band'."));

    private static string Resolve(string name, MortalityData data)
    {
        if (Array.Find(Times, time => time.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } axis)
        {
            return Has(data, axis) ? axis
                : data is Lives ? throw new InputException($"--by year needs calendar time, but {data.Provenance.Name} gives only ages. "
                    + "Add birth, entry and exit dates or an entry_year column.")
                : throw new InputException($"The cells in {data.Provenance.Name} are not split by {axis}. Leave it out of --by.");
        }
        if (data.Find(name) is { } column) return column.Name;
        string[] choices = [.. Times.Where(time => Has(data, time)), .. data.Covariates.Select(covariate => covariate.Name)];
        throw new InputException($"There is no column '{name}' in {data.Provenance.Name}.{Words.Suggest(name, choices)} "
            + $"It can be split by {Words.List(choices, "or")}.");
    }

    private static bool Has(MortalityData data, string axis) => data is Cells cells
        ? (axis == AgeName ? cells.AgeOrNull : axis == YearName ? cells.Year : cells.Duration) is not null
        : axis != YearName || ((Lives)data).HasYears;
}
