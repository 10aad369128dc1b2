using Graunt.IO.Reading;
using Graunt.IO.Sources;

namespace Graunt.IO.Records;

/// <summary>
/// Cells from the Human Mortality Database's pair of files. Total is read only when it is asked for alone, so no death counts twice.
/// </summary>
internal static class HmdCells
{
    private static readonly string[] Sexes = ["Female", "Male", "Total"];

    private static readonly Layout Layout = new("Human Mortality Database counts",
        [UsualRoles.Year with { Optional = false }, UsualRoles.Age,
            .. Sexes.Select(sex => new Role(sex, RoleKind.Number) { Blanks = true })]);

    public static bool IsPart(IReadOnlyList<Document> file) => HmdText.HoldsDeaths(file[0]) || HmdText.HoldsExposures(file[0]);

    public static Cells Read(List<IReadOnlyList<Document>> files, ReadOptions options, Execution execution)
    {
        (Document deathsFile, Document exposuresFile) = Pair([.. files.Select(file => file[0])]);
        RecordReader.RefuseOptionsForLives(options, deathsFile.Name);
        Frame deaths = Counts(deathsFile, options, execution), exposures = Counts(exposuresFile, options, execution);
        int[] partners = Partners(deaths, exposures);
        string[] sexes = Wanted(options.Selection);
        int[] rows = [.. sexes.SelectMany(_ => Enumerable.Range(0, deaths.Count))];
        Provenance provenance = deaths.Provenance with
        {
            Inputs = [.. deaths.Inputs, .. exposures.Inputs],
            Warnings = [.. deaths.Warnings, .. exposures.Warnings],
        };
        var all = new Cells(deaths.Numbers("age").Take(rows), [.. sexes.SelectMany(deaths.Numbers)],
            [.. sexes.SelectMany(sex => exposures.Numbers(sex).Take(partners))], deaths.Numbers("year").Take(rows), null,
            [new Factor("sex", sexes.SelectMany(sex => Enumerable.Repeat(sex, deaths.Count)))], provenance.Take(rows));
        // The database marks unknown counts with a full stop, and rounds the smallest exposures to zero.
        return CellsRows.Usable(all.Select(options.Selection));
    }

    private static (Document Deaths, Document Exposures) Pair(Document[] documents)
    {
        if (documents.Length != 2 || Array.Find(documents, HmdText.HoldsDeaths) is not { } deaths
            || Array.Find(documents, document => HmdText.HoldsExposures(document) && document != deaths) is not { } exposures)
        {
            throw new InputException(
                $"{documents.First(document => document.HmdTitle is not null).Name} is one half of the Human Mortality Database's "
                + "counts. Give exactly two files, Deaths_1x1.txt and Exposures_1x1.txt.");
        }
        return Country(deaths) == Country(exposures)
            ? (deaths, exposures)
            : throw new InputException($"{deaths.Name} is for {Country(deaths)} but {exposures.Name} is for {Country(exposures)}. "
                + "Give one country's pair.");

        static string Country(Document document) =>
            document.HmdTitle!.Contains(',') ? document.HmdTitle.Split(',')[0].Trim() : "an unnamed country";
    }

    private static Frame Counts(Document document, ReadOptions options, Execution execution)
    {
        Frame frame = new FrameReader(Inputs.Tables([[document]], [Layout], options), options, execution).ReadAll();
        double[] ages = frame.Numbers("age"), years = frame.Numbers("year");
        var seen = new HashSet<(double, double)>();
        for (int row = 0; row < frame.Count; row++)
        {
            if (Cells.Fault(ages[row], 0, 0, years[row], 0) is { } cause) frame.Reject(row, cause);
            if (Sexes.Any(sex => frame.Numbers(sex)[row] is < 0 or >= 1e18)) frame.Reject(row, "a count is negative or far too large");
            if (!seen.Add((ages[row], years[row])))
                frame.Reject(row, $"age {Words.Exact(ages[row])} in {Words.Exact(years[row])} is repeated");
        }
        return frame.Valid();
    }

    // For each row of deaths, the row of exposures with the same age and year.
    private static int[] Partners(Frame deaths, Frame exposures)
    {
        Dictionary<(double, double), int> rowOf = Keys(exposures).Index().ToDictionary(key => key.Item, key => key.Index);
        int[] partners = [.. Keys(deaths).Select(key => rowOf.GetValueOrDefault(key, -1))];
        return partners.Length == exposures.Count && !partners.Contains(-1) ? partners : throw new InputException(
            $"{deaths.Provenance.Name} and {exposures.Provenance.Name} do not cover the same ages and years. Download the two together.");

        static IEnumerable<(double, double)> Keys(Frame frame) => frame.Numbers("age").Zip(frame.Numbers("year"));
    }

    private static string[] Wanted(Selection selection)
    {
        int[] asked = [.. selection.Where.Where(w => w.Column.Equals("sex", StringComparison.OrdinalIgnoreCase))
            .Select(w => Factor.Find("sex", Sexes, w.Value))];
        return !asked.Contains(2) ? Sexes[..2]
            : asked.All(sex => sex == 2) ? Sexes[2..]
            : throw new InputException("sex=Total already includes both sexes. Ask for it alone.");
    }
}
