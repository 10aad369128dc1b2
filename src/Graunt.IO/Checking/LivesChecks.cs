using Graunt.IO.Records;

namespace Graunt.IO.Checking;

/// <summary>Looks for lives that are counted twice, contradict themselves or reach unlikely ages.</summary>
internal static class LivesChecks
{
    /// <summary>Nobody is known to have reached 123.</summary>
    public const int ImpossibleAge = 123;

    private const int UnlikelyAge = 110;

    public static void Run(Lives lives, IReadOnlyList<string> keys, Doubts doubts)
    {
        double[] exit = lives.Exit;
        doubts.Add("impossible-age", $"the age at exit is {ImpossibleAge} or more, which nobody is known to have reached. "
            + "Check the birth, and for an unreported death.",
            Rows.Where(lives.Count, row => exit[row] >= ImpossibleAge).Select(row => (row, $"age {(int)exit[row]} at exit is impossible")));
        doubts.Add("unlikely-age",
            $"the age at exit is {UnlikelyAge} or more. Such ages are more often a wrong birth or an unreported death than real.",
            Rows.Where(lives.Count, row => exit[row] is >= UnlikelyAge and < ImpossibleAge)
                .Select(row => (row, $"age {(int)exit[row]} at exit is unlikely")));
        doubts.Add("no-exposure", "the life leaves alive as it enters, and so adds nothing.",
            Rows.Where(lives.Count, row => exit[row] == lives.Entry[row]).Select(row => (row, "exit is the same as entry")));
        HashSet<int> copies = Duplicates(lives, doubts);
        if (keys.Count == 0 && lives.Find("id") is not null) keys = ["id"];
        if (keys.Count > 0) SamePerson(new People(lives, keys), Words.List(keys), copies, doubts);
    }

    private static HashSet<int> Duplicates(Lives lives, Doubts doubts)
    {
        double[] deaths = Array.ConvertAll(lives.Dead, dead => dead ? 1.0 : 0);
        double[][] numbers = [lives.Entry, lives.Exit, deaths, lives.EntryYears ?? lives.Entry];
        (int Row, int Earlier)[] repeats =
            [.. Doubts.Repeats(lives.Count, lives.Covariates.Concat(numbers.Select(n => NumericCovariate.Wrap("", n))))];
        doubts.Add("duplicate-rows", lives.Find("id") is null
                ? "the row repeats an earlier one. Without an id they may be different people; if not, remove the copies."
                : "the row repeats an earlier one, id and all, so it is counted twice. Remove the copies.",
            repeats.Select(repeat => (repeat.Row, $"the row repeats {doubts.Place(repeat.Earlier, repeat.Row)}")));
        return [.. repeats.Select(repeat => repeat.Row)];
    }

    private static void SamePerson(People people, string keys, HashSet<int> copies, Doubts doubts)
    {
        int[] several = Rows.Where(people.Count, person => people[person].Count > 1);
        doubts.Add("overlapping-spells",
            $"the spell overlaps another with the same {keys}, so the life is counted twice and errors come out too small. "
                + "--deduplicate merges them.",
            several.SelectMany(person => Overlaps(people, person)).Where(overlap => !copies.Contains(overlap.Row))
                .Select(overlap => (overlap.Row, $"the spell overlaps that on {doubts.Place(overlap.Other, overlap.Row)}")));
        doubts.Add("duplicate-conflict", $"rows with the same {keys} disagree about the person's birth, death or sex.",
            several.SelectMany(person => people.Conflicts(person).Concat(OtherSexes(people, person)))
                .Select(conflict => (conflict.Row,
                    $"the row disagrees with {doubts.Place(conflict.Other, conflict.Row)} about {conflict.Matter}")));
    }

    private static IEnumerable<(int Row, int Other)> Overlaps(People people, int person)
    {
        int longest = people[person][0];
        foreach (int row in people[person][1..])
        {
            if (people.Start[row] < people.End[longest]) yield return (row, longest);
            if (people.End[row] > people.End[longest]) longest = row;
        }
    }

    private static IEnumerable<(int Row, int Other, string Matter)> OtherSexes(People people, int person)
    {
        if (people.Lives.Find("sex") is not { } sex) return [];
        int[] rows = [.. people[person].Where(row => !sex.IsBlank(row))];
        return rows.Where(row => sex.Text(row) != sex.Text(rows[0])).Select(row => (row, rows[0], "sex"));
    }
}
