namespace Graunt.IO.Models;

/// <summary>The saved form of a table inside a model: each profile's cells, with -1 for the ultimate duration and for any year.</summary>
internal sealed class RateTableFormat : BasisFormat<RateTable>
{
    private const int None = -1;

    public override string Kind => "table";

    protected override void Write(RateTable basis, SavedObject saved) => saved
        .Put("name", basis.Name)
        .Put("closed", basis.IsClosed)
        .Put("variables", basis.Variables)
        .Put("profiles", basis.Grids.Select(grid => Write(grid.Key, [.. grid.Value.Entries()])));

    protected override RateTable Read(SavedObject saved)
    {
        string name = saved.Text("name");
        BasisVariable[] variables = saved.Variables("variables");
        var grids = new Dictionary<Profile, RateGrid>();
        foreach (SavedObject grid in saved.Children("profiles"))
        {
            string[] levels = grid.Texts("levels");
            SavedObject.Require(levels.Length == variables.Length, "a profile of the table has the wrong number of levels");
            grids[new Profile(variables.Select(variable => variable.Name).Zip(levels))] = new RateGrid(name, Entries(grid));
        }
        SavedObject.Require(grids.Count > 0, "the table has no rates");
        var table = new RateTable(name, variables, grids);
        return saved.Flag("closed") ? table : table.Unclosed;
    }

    private static SavedObject Write(Profile profile, TableEntry[] entries) => new SavedObject()
        .Put("levels", profile.Values.Select(value => value.Value))
        .Put("ages", entries.Select(entry => (double)entry.Age))
        .Put("durations", entries.Select(entry => (double)(entry.Duration ?? None)))
        .Put("years", entries.Select(entry => (double)(entry.Year ?? None)))
        .Put("rates", entries.Select(entry => entry.Rate));

    private static TableEntry[] Entries(SavedObject grid)
    {
        double[] ages = grid.Numbers("ages"), durations = grid.Numbers("durations"), years = grid.Numbers("years"),
            rates = grid.Numbers("rates");
        SavedObject.Require(new[] { ages, durations, years }.All(column => column.Length == rates.Length),
            "the table's columns differ in length");
        return [.. rates.Select((rate, i) => new TableEntry((int)ages[i], Known(durations[i]), Known(years[i]), rate))];

        static int? Known(double value) => value == None ? null : (int)value;
    }
}
