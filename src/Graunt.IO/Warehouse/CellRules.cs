using Graunt.Experience;

namespace Graunt.IO.Warehouse;

/// <summary>A table that already holds cells, under the rules of <see cref="Records.CellsRows"/>. They are only added up.</summary>
internal sealed class CellRules : RowRules
{
    private readonly string deaths, exposure;
    private readonly Dictionary<string, string> axes = [];

    public CellRules(TableSchema schema, Query query) : base(schema, query)
    {
        if (Selection.From is not null || Selection.To is not null)
            throw new InputException($"The cells in {schema.Name} cannot be cut at a date. Use --years instead of --from and --to.");
        (deaths, exposure) = (Number("deaths")!, Number("exposure")!);
        Reject($"{deaths} < 0 OR {deaths} >= 1e18", "deaths is not a count");
        Reject($"{exposure} < 0 OR {exposure} >= 1e18", "exposure is not a length of time");
        foreach (string axis in Axes.Times)
        {
            if (Number(axis) is not { } value) continue;
            double most = axis == Axes.YearName ? 9999 : Lives.OldestAge;
            Reject($"{axes[axis] = value} < 0 OR {value} > {most}", $"{axis} is not between 0 and {most}");
        }
        Inside = Sql.All(Within(Axes.AgeName, Selection.Ages), Within(Axes.YearName, Selection.Years), $"NOT ({Unexposed})");
    }

    private string Unexposed => $"{deaths} > 0 AND {exposure} = 0";

    /// <summary>Deaths without exposure matter only in the rows that are used.</summary>
    public void JudgeUnexposedDeaths(string wanted)
    {
        string used = Sql.All(wanted, Within(Axes.AgeName, Selection.Ages), Within(Axes.YearName, Selection.Years), Unexposed);
        if (!Schema.Options.LeavesOutUnexposedDeaths) Reject(used, "there are deaths but no exposure");
        else Notes.Add(new RowNote(used, "cells-left-out", "there are deaths but no exposure, so they are left out."));
    }

    /// <summary>The cells keep every time axis that the table has, as those of a file do.</summary>
    public CellPlan Plan(string counted, IEnumerable<string> counts)
    {
        var plan = new CellPlan(counted, "count()", $"sum({deaths})", [$"sum({exposure})"]);
        foreach ((string axis, string value) in axes) plan.Keys[axis] = value;
        foreach (string name in counts)
        {
            if (Schema.Covariate(name)?.Column.Number(Query, name) is not { } count) continue;
            plan.Sums[name] = $"sum(if({count} >= 0, {count}, nan))";
        }
        return plan;
    }

    private string? Within(string axis, WholeRange? range) =>
        range is not { } whole ? null
        : axes.TryGetValue(axis, out string? value) ? $"{value} >= {whole.First} AND {value} < {whole.Last + 1}"
        : throw new InputException($"--{axis}s needs a column of {axis}s, and {Schema.Name} has none. Add it, or drop --{axis}s.");
}
