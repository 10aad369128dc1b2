using Graunt.Experience;

namespace Graunt.IO.Warehouse;

/// <summary>The SQL of the keys and sums of cells.</summary>
/// <param name="Where">The rows, or pieces of spells, that count.</param>
/// <param name="Rows">The number of the table's rows that end in a cell, by which the whole is checked.</param>
/// <param name="Deaths">The sum of deaths.</param>
/// <param name="Exposure">Sums that add up to the exposure.</param>
internal sealed record CellPlan(string Where, string Rows, string Deaths, string[] Exposure)
{
    private const long Half = 1 << 26;

    /// <summary>Numbers to group by, by name.</summary>
    public OrderedDictionary<string, string> Keys { get; } = [];

    /// <summary>Further sums, by name.</summary>
    public OrderedDictionary<string, string> Sums { get; } = [];

    /// <summary>
    /// Cuts each year of age where a clock steps, which each does at most once, and sums the pieces. A piece is one choice, for every
    /// clock, of the time before its step or the time after.
    /// </summary>
    public static CellPlan OfLives(LifeRules rules, string counted, CellRequest request, bool countsAmounts)
    {
        Query query = rules.Query;
        YearOfAge year = rules.SplitByAge(counted);
        string[] axes = [.. Axes.Times.Where(axis => axis != Axes.AgeName && request.Wants(axis) && rules.Schema.Has(axis))];
        Dictionary<string, Clock> clocks = axes.ToDictionary(axis => axis, year.Split);
        foreach (string axis in ExpectedSums.AxesOf(request.Expected)) clocks[ExpectedSums.Key(axis)] = year.Follow(axis);
        // The server takes two joins of equal arrays to be one, so each has an array of its own.
        Dictionary<Clock, string> after = clocks.Values.Distinct().Index()
            .ToDictionary(clock => clock.Item, clock => query.Let($"after_{clock.Index + 1}", $"arrayJoin([0, {clock.Index + 1}]) > 0"));
        string from = query.Let("from", Sql.Greatest([year.Start, .. after.Select(a => $"if({a.Value}, {a.Key.Step}, 0.0)")]));
        string to = query.Let("to", Sql.Least([year.End, .. after.Select(a => $"if({a.Value}, 1.0, {a.Key.Step})")]));
        string length = query.Let("length", $"{to} - {from}"), moment = query.Let("last_moment", year.LastMoment);
        string last = query.Let("is_last", $"{from} <= {moment} AND {moment} < {to}");
        string death = query.Let("death", $"{year.Died} AND {last}");

        // Sums of whole numbers do not depend on the order in which threads and shards finish, so a fit can be repeated exactly.
        string ticks = query.Let("ticks", $"toInt64(ceil({length} * {Half * Half}))");
        var plan = new CellPlan($"{length} > {YearOfAge.Near} OR {last}", $"sum({last})", $"sum({death})",
            [$"sum(intDiv({ticks}, {Half})) / {Half}", $"sum({ticks} % {Half}) / {Half * Half}"]);
        if (request.Wants(Axes.AgeName) || request.Expected is not null) plan.Keys[Axes.AgeName] = year.Age;
        foreach ((string name, Clock clock) in clocks) plan.Keys[name] = $"{clock.Whole} + {after[clock]}";
        string[] weights = [];
        if (countsAmounts)
        {
            string amount = query.Carry("weight", rules.Amount!);
            weights = [amount, $"{amount} * {amount}"];
            plan.Sums[Measures.AmountColumns[0]] = $"sum({amount} * {death})";
            for (int i = 0; i < weights.Length; i++) plan.Sums[Measures.AmountColumns[i + 1]] = $"sum({weights[i]} * {length})";
        }
        if (request.Expected is not { } basis) return plan;
        // Whether a select table has rates for a life depends on its whole age at selection, which takes two values in a cell.
        if (basis is RateTable { SelectPeriod: > 0 } && clocks.TryGetValue(ExpectedSums.Key(Axes.DurationName), out Clock? duration))
            plan.Keys["selection_age"] = $"floor({year.Age} + {duration.Step} - {duration.Whole} - 1 + {YearOfAge.Near})";
        ExpectedSums.Add(plan, basis, from, to, weights, key => $"{clocks[key].Step} - 1 + {after[clocks[key]]}");
        return plan;
    }
}
