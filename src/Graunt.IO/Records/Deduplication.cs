namespace Graunt.IO.Records;

/// <summary>
/// Merges each person's overlapping spells into one, from the first entry to the last exit, with the sum of their amounts.
/// Spells that do not overlap stay apart, since the life was not observed in between. Nobody is at risk after their earliest death.
/// </summary>
internal sealed class Deduplication
{
    private readonly Lives lives;
    private readonly People people;
    private readonly List<Spell> spells = [];
    private readonly SortedDictionary<string, List<int>> conflicts = new(StringComparer.Ordinal);
    private readonly Covariate[] amounts, ids;

    private Deduplication(Lives lives, IReadOnlyList<string> keys)
    {
        (this.lives, people) = (lives, new People(lives, keys));
        (amounts, ids) = (Playing("amount"), Playing("id"));
        for (int person = 0; person < people.Count; person++) Merge(person);
    }

    public static Lives Apply(Lives lives, IReadOnlyList<string> keys) => new Deduplication(lives, keys).Result(keys);

    // A role's column may be a covariate twice, under the role's name and under its header.
    private Covariate[] Playing(string role) => [.. lives.Covariates.Where(column => column.Name == role || lives.Inputs.Any(input =>
        input.Columns.TryGetValue(role, out string? header) && Text.Names.Key(header) == Text.Names.Key(column.Name)))];

    private void Merge(int person)
    {
        ArraySegment<int> rows = people[person];
        if (rows.Count == 1)
        {
            spells.Add(new Spell(rows, rows[0], rows[0]));
            return;
        }
        foreach ((int row, _, string matter) in people.Conflicts(person)) Conflict(matter, row);
        int death = people.FirstDeath(person), count = rows.Count;
        while (death >= 0 && people.Start[rows[count - 1]] >= people.End[death]) count--;
        for (int first = 0, next; first < count; first = next)
        {
            int last = rows[first];
            for (next = first + 1; next < count && people.Start[rows[next]] < people.End[last]; next++)
                last = people.End[rows[next]] > people.End[last] ? rows[next] : last;
            spells.Add(new Spell(rows[first..next], death >= 0 && next == count ? death : last, rows[0]));
        }
    }

    private void Conflict(string matter, int row)
    {
        if (!conflicts.TryGetValue(matter, out List<int>? rows)) conflicts[matter] = rows = [];
        rows.Add(row);
    }

    private Lives Result(IReadOnlyList<string> keys)
    {
        int[] first = [.. spells.Select(s => s.Rows[0])], last = [.. spells.Select(s => s.Last)],
            earliest = [.. spells.Select(s => s.Earliest)];
        Covariate[] covariates = [.. lives.Covariates.Select(column =>
            ids.Contains(column) ? column.Take(earliest)
            : amounts.Contains(column) && column is NumericCovariate amount
                ? new NumericCovariate(amount.Name, spells.Select(s => Sum(amount, s)))
            : column.Take([.. spells.Select(spell => Source(column, spell))]))];
        Provenance provenance = lives.Provenance.Take(first) with { Warnings = [.. lives.Warnings, .. Warnings(keys)] };
        if (lives.Dates is not { } dates)
        {
            return new Lives(lives.Entry.Take(first), lives.Exit.Take(last), lives.Dead.Take(last), covariates, provenance,
                lives.OnsetAges.Take(first), lives.EntryYears?.Take(first));
        }
        int[] births = dates.Birth.Take(earliest);
        var merged = new LifeDates(births, dates.Entry.Take(first), dates.Exit.Take(last),
            [.. dates.Onset.Take(first).Zip(births, Math.Max)]);
        return new Lives(merged, lives.Dead.Take(last), covariates, provenance);
    }

    // Blank if any part is, since a part of the sum would pass for the whole.
    private static double Sum(NumericCovariate amount, Spell spell) => spell.Rows.Sum(row => amount.Values[row]);

    // The first row of a spell that gives a covariate.
    private int Source(Covariate column, Spell spell)
    {
        int source = spell.Rows[0];
        foreach (int row in spell.Rows[1..])
        {
            if (column.IsBlank(source)) source = row;
            else if (!column.IsBlank(row) && column.Text(row) != column.Text(source)) Conflict(column.Name, row);
        }
        return source;
    }

    private IEnumerable<Warning> Warnings(IReadOnlyList<string> keys)
    {
        yield return new Warning("deduplicated", $"By {Words.List(keys)}, the {Words.Count(lives.Count, "row")} belong to "
            + $"{Words.Count(people.Count, "life", "lives")}, and are merged into {Words.Count(spells.Count, "spell")}.");
        if (people.Unkeyed.Length > 0)
        {
            yield return new Warning("blank-key",
                $"{lives.Provenance.Describe(people.Unkeyed)}: {Words.List(keys, "or")} is blank, so the row counts as a life of its own.");
        }
        foreach ((string matter, List<int> rows) in conflicts)
        {
            yield return new Warning("duplicate-conflict",
                $"{lives.Provenance.Describe(rows.Order())}: the same person's rows disagree about {matter}. "
                + "The earliest entry's details and the earliest death stand.");
        }
    }

    /// <summary>The rows merged, the row that gives the exit, and the person's earliest row.</summary>
    private readonly record struct Spell(ArraySegment<int> Rows, int Last, int Earliest);
}
