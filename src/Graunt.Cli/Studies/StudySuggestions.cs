using Graunt.IO;
using Graunt.Laws;

namespace Graunt.Cli.Studies;

/// <summary>Chooses a first study's steps by looking at the data. A factor goes in only if a trial fit can estimate it.</summary>
internal static class StudySuggestions
{
    private const int MostLevels = 12, MostFactors = 4, MostProfiles = 200;
    private const double Interest = 0.03;

    public static void Add(StudyDraft draft, string[] files, ReadOptions options, Execution execution)
    {
        draft.Step("check", "check", "Look for invalid rows and oddities.", []);
        switch (DataFile.KindOf(files[0], options))
        {
            case DataKind.Table:
                AddForTable(draft, files, options);
                break;
            case DataKind.Visits:
                AddForVisits(draft, VisitsFile.Read(files, options, execution));
                break;
            default:
                AddForDeaths(draft, DataFile.Read(files, options, execution), execution);
                break;
        }
    }

    private static void AddForDeaths(StudyDraft draft, MortalityData data, Execution execution)
    {
        LawFit best = MortalityLaw.Gompertz.Fit(data, execution: execution);
        List<string> factors = [];
        foreach (Factor factor in data.Covariates.OfType<Factor>().Where(f =>
            f.Levels.Count is > 1 and <= MostLevels && f.Name != "id" && !f.Name.AsSpan().ContainsAny(",`")))
        {
            if (factors.Count == MostFactors || Profiles.All(best.Basis).Count() * factor.Levels.Count > MostProfiles) continue;
            if (Trial(data, [.. factors, factor.Name], execution) is not { } fit) continue;
            factors.Add(factor.Name);
            best = fit;
        }

        draft.Step("experience", "expose", "Count deaths and exposure.", [("by", (string[])["age", .. factors.Take(1)])]);
        draft.Step(factors.Count == 0 ? "basis" : "age-only", "fit law", "Fit rates by age. With law = \"auto\", every law is tried.",
            [("law", "gompertz")]);
        if (factors.Count > 0)
        {
            draft.Step("basis", "fit law", "Fit rates by age and segment.", [("law", "gompertz"), ("terms", TermsOf(factors))]);
            draft.Step("comparison", "compare", "Test whether the segments differ.", [("files", (string[])["@age-only", "@basis"])]);
        }
        AddValues(draft, [("files", "@basis")], best.Basis.DataAges!.Value);
        draft.Step("capital", "capital", "Given a book of ages and amounts, find the capital for mis-estimation.",
            [("files", (string[])["@basis", "book.csv"]), ("interest", Interest)], active: false);
    }

    private static LawFit? Trial(MortalityData data, string[] factors, Execution execution)
    {
        try
        {
            LawFit fit = MortalityLaw.Gompertz.Fit(data, Terms.Parse(TermsOf(factors)), execution: execution);
            return fit.Warnings.Any(warning => warning.Code is "no-deaths" or Identification.WeakCode) ? null : fit;
        }
        catch (GrauntException)
        {
            return null;
        }
    }

    private static string TermsOf(IEnumerable<string> factors) => string.Join(" + ", factors.Select(TermVariable.Quote));

    private static void AddForTable(StudyDraft draft, string[] files, ReadOptions options)
    {
        if (files.Length > 1) throw new InputException("A study starts from one table. Give one file, and add steps for the others.");
        RateTable table = TableFile.Read(files[0], options);
        AddValues(draft, table.Years is { } years ? [("year", years.Last)] : [], (table.FirstAge, table.FinalAge));
    }

    private static void AddForVisits(StudyDraft draft, Visits visits)
    {
        (string From, string To)[] moves = [.. Enumerable.Range(0, visits.Count).Where(row => !visits.IsFirst(row))
            .Select(row => (From: visits.State.Text(row - 1) ?? Visits.Alive, To: visits.State.Text(row) ?? Visits.Alive))
            .Where(move => move.From != move.To && IsOneState(move.From) && IsOneState(move.To)).Distinct().Order()];
        if (moves.Length == 0)
            throw new InputException($"No life in {visits.Provenance.Name} is seen to change state, so there are no moves to fit.");
        draft.Step("basis", "fit multistate", "Fit every move seen between two visits. Remove those that cannot happen in one step.",
            [("transition", moves.Select(move =>
                $"{move.From},{move.To},{(moves.Any(other => other.From == move.To) ? "constant" : "gompertz")}").ToArray())]);
        AddValues(draft, [("files", "@basis"), ("state", moves[0].From)], (visits.Age.Min(), visits.Oldest));

        static bool IsOneState(string state) => !state.Equals(Visits.Alive, StringComparison.OrdinalIgnoreCase) && !state.Contains('|');
    }

    private static void AddValues(StudyDraft draft, (string, object)[] basis, (double From, double To) ages) =>
        draft.Step("values", "value", "Value annuities. Set your own ages and rate of interest.",
            [.. basis, ("age", Math.Max(Math.Ceiling(ages.From), Math.Min(65, Math.Floor(ages.To) - 1))), ("interest", Interest)]);
}
