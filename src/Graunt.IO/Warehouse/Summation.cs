using System.Security.Cryptography;
using System.Text;
using Graunt.Experience;
using Graunt.IO.Records;
using Graunt.IO.Text;

namespace Graunt.IO.Warehouse;

/// <summary>One reading of a table: its columns, then their levels, then its invalid rows, and last its cells.</summary>
internal sealed class Summation(Connection connection, CellRequest request, ReadOptions options)
{
    private const string Stage = "Warehouse";
    private const int Stages = 3;

    private readonly TableSchema schema = new(connection, options);
    private readonly Dictionary<string, ColumnLevels> surveyed = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<Warning> warnings = [];

    public SummedCells Run(Execution execution)
    {
        execution.Report(Stage, 0, Stages);
        RequireAxes();
        ColumnLevels[] columns = [.. request.By.Concat(request.IfPresent.Where(name => schema.Covariate(name) is not null))
            .Where(name => TermVariable.AxisNamed(name) is null).Select(Levels).Distinct()];
        string wanted = Sql.All(options.Selection.Where.GroupBy(w => w.Column, w => w.Value, StringComparer.OrdinalIgnoreCase)
            .Select(values => Levels(values.Key).Matches(values)));
        RowRules rules = Rules(wanted);
        execution.Report(Stage, 1, Stages);

        Dictionary<string, string> blanks =
            columns.Where(c => request.Needs(c.Name)).ToDictionary(c => c.Name, c => c.Is(level => level is null));
        string? unusable = request.CountsAmounts && rules is LifeRules { Amount: { } amount } ? $"NOT ({amount} < 1e100)" : null;
        var audit = new Audit(connection, rules, wanted,
            blanks.Values.Append(unusable).OfType<string>().Where(condition => condition != "0"));
        foreach ((string name, string blank) in blanks.Where(blank => audit.Count(blank.Value) > 0))
        {
            throw new InputException($"{audit.Place(audit.Count(blank))}: {name} is blank.\n"
                + "Fill it in, leave it out, or choose rows with --where.");
        }
        warnings.AddRange([.. audit.Warnings(), .. rules.Warnings, .. surveyed.Values.SelectMany(c => c.Warnings), .. TotalRows()]);
        if (unusable is not null && audit.Count(unusable) > 0)
        {
            warnings.Add(new Warning("unusable-amount", $"{audit.Place(audit.Count(unusable))}: amount is blank, "
                + "so there are no figures by amounts. Those by lives are complete."));
            unusable = null;
        }
        execution.Report(Stage, 2, Stages);

        CellPlan plan = rules is LifeRules lives
            ? CellPlan.OfLives(lives, audit.Counted, request, countsAmounts: unusable is not null)
            : ((CellRules)rules).Plan(audit.Counted, [.. request.Counts, .. request.CountsAmounts ? Measures.AmountColumns : []]);
        SummedCells cells = Fetch(rules.Query, plan, columns, audit);
        execution.Report(Stage, Stages, Stages);
        return cells;
    }

    // Sums of amounts vary in their last bits with the order in which shards answer, so the hash takes them to single precision.
    private static string Hash(string sql, List<string?[]> rows, int keys)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes(sql));
        foreach (string?[] row in rows)
        {
            IEnumerable<string?> values = row.Select((value, i) => i < keys ? value : Words.Exact((float)Connection.Number(value)));
            hash.AppendData(Encoding.UTF8.GetBytes("\n" + string.Join('\t', values)));
        }
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private void RequireAxes()
    {
        foreach (string axis in Axes.Times.Where(axis => request.Needs(axis) && !schema.Has(axis)))
        {
            throw new InputException(schema.HoldsCells
                ? $"The cells in {schema.Name} are not split by {axis}. Add that column, or do without it."
                : $"Splitting by year needs calendar time, but {schema.Name} gives only ages. Add dates or an entry_year column.");
        }
        if (request.Expected is not { } basis || schema.HoldsCells) return;
        if (basis.Axes.HasFlag(BasisAxes.Year) && !schema.Has(Axes.YearName))
        {
            throw new InputException($"The expected basis depends on calendar time, which {schema.Name} does not give. "
                + "Add dates or an entry_year column.");
        }
        if (basis.Axes.HasFlag(BasisAxes.StartAge))
        {
            throw new InputException("The expected basis depends on the age at which each life entered, which cells from a "
                + "warehouse do not carry. Write it out with 'graunt table', and give that table.");
        }
    }

    private ColumnLevels Levels(string typed)
    {
        (string name, TableColumn column) = schema.Covariate(typed) ?? throw schema.NoColumn(typed);
        if (schema.Map.RoleOf(schema.Map.Find(column.Header))?.Name == "id")
        {
            throw new InputException($"{column.Header} identifies members, and only cells leave a warehouse. Leave it out, or if it is "
                + "no identifier, pass --column id= as well.");
        }
        return surveyed.TryGetValue(name, out ColumnLevels? known)
            ? known
            : surveyed[name] = new ColumnLevels(connection, schema, name, column);
    }

    private RowRules Rules(string wanted)
    {
        var query = new Query(schema);
        if (schema.HoldsCells)
        {
            var cells = new CellRules(schema, query);
            cells.JudgeUnexposedDeaths(wanted);
            return cells;
        }
        bool readsAmounts = request.CountsAmounts || surveyed.Values.Any(levels => levels.Column == schema.Covariate("amount")?.Column);
        return schema.Role("birth") is null
            ? new AgedRules(connection, schema, query, readsAmounts)
            : new DatedRules(connection, schema, query, readsAmounts);
    }

    private IEnumerable<Warning> TotalRows() =>
        from levels in surveyed.Values
        where schema.HoldsCells && levels.Factor.Levels.Count > 1
            && !options.Selection.Where.Any(w => w.Column.Equals(levels.Name, StringComparison.OrdinalIgnoreCase))
        from level in levels.Factor.Levels.Where(level => CellsRows.Totals.Contains(Names.Key(level))).Take(1)
        select new Warning("total-rows", $"{levels.Name} has a level '{level}'. If it is the sum of the others, deaths and exposure are "
            + "counted twice: choose levels with --where.");

    private SummedCells Fetch(Query query, CellPlan plan, ColumnLevels[] columns, Audit audit)
    {
        // Levels come back in hexadecimal, since JSON would replace bytes that are not UTF-8.
        string[] texts = [.. columns.Select((column, i) => query.Let($"level_{i + 1}", column.Column.Text))];
        string[] keys = [.. plan.Keys.Select(key => query.Let($"cell_{key.Key}", $"toFloat64({key.Value})"))];
        string[] names = [.. plan.Keys.Keys, .. plan.Sums.Keys];
        string sql = query.Select(
            [.. texts.Select(text => $"hex({text})"), .. keys, .. plan.Sums.Values, plan.Rows, plan.Deaths, .. plan.Exposure],
            plan.Where, [.. keys, .. texts], ExposureAccumulator.MostCells + 1);
        List<string?[]> rows = connection.Select(sql);
        if (rows.Count > ExposureAccumulator.MostCells)
        {
            throw new InputException($"Splitting by {Words.List(request.By)} makes more than {Words.Count(ExposureAccumulator.MostCells)} "
                + "cells. Leave out any column that is close to unique to each member, or band it in a view on the server.");
        }

        int totals = texts.Length + names.Length;
        Covariate?[] covariates = [.. columns.Select((column, i) => column.Of(rows.Select(row => row[i]!)))];
        if (Column(totals).Sum() != audit.CountedRows || covariates.Contains(null))
        {
            throw new InputException($"{schema.Name} gave different rows to two queries, so there is no result. If it is being loaded, "
                + "run again afterwards, or use a copy that does not change.");
        }
        Dictionary<string, double[]> named = names.Index().ToDictionary(name => name.Item, name => Column(texts.Length + name.Index));
        double[] exposure = [.. rows.Select(row => row[(totals + 2)..].Sum(Connection.Number))];
        string hash = Hash(sql, rows, texts.Length + keys.Length);
        var input = new InputFile(schema.Name, audit.Rows, () => hash) { Columns = schema.Map.Describe() };
        var provenance = new Provenance([input], [], warnings)
        {
            Selections = options.Selection.IsEverything ? [] : [options.Selection.Describe()],
        };
        IEnumerable<Covariate> sums = Measures.AmountColumns.Concat(request.Counts).Where(named.ContainsKey)
            .Select(name => NumericCovariate.Wrap(name, named[name]));
        var cells = new Cells(named.GetValueOrDefault(Axes.AgeName), Column(totals + 1), exposure, named.GetValueOrDefault(Axes.YearName),
            named.GetValueOrDefault(Axes.DurationName), [.. covariates.OfType<Covariate>(), .. sums], provenance);
        return new SummedCells(cells, named, !schema.HoldsCells);

        double[] Column(int index) => [.. rows.Select(row => Connection.Number(row[index]))];
    }
}
