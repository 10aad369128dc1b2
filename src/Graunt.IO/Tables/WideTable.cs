using System.Globalization;
using Graunt.IO.Reading;
using Graunt.IO.Sources;
using Graunt.IO.Text;

namespace Graunt.IO.Tables;

/// <summary>A table with a row for each age and a column for each calendar year or sex, turned into a row for each value.</summary>
internal static class WideTable
{
    private static readonly Layout Layout =
        new("a grid", UsualRoles.Age with { Synonyms = UsualRoles.Age.Synonyms + ",age year,age years,age annee,alter jahr" },
            UsualRoles.Year);

    /// <summary>The headers of the columns of values; none if the file is not such a table.</summary>
    public static string[] Headers(IReadOnlyList<Document> documents, ReadOptions options)
    {
        ColumnMap map = Inputs.Candidates(documents, [Layout], options)[0].Map;
        string[] years = Array.FindAll(map.Headers, header => YearOf(header) is not null);
        return map.Missing.Count > 0 ? []
            : years.Length >= 2 && map.Column("year") < 0 ? years
            : Array.FindAll(map.Headers, header => Sexes.IsSex(SexOf(header)));
    }

    /// <summary>A frame with the values under the role <paramref name="measure"/>, and the headers as <c>year</c> or <c>sex</c>.</summary>
    public static Frame Read(IReadOnlyList<Document> documents, string[] headers, string measure, ReadOptions options)
    {
        Layout layout = new(Layout.What,
            [.. Layout.Roles, .. headers.Distinct().Select(h => new Role(h, RoleKind.Number) { Small = true, Blanks = true })]);
        Frame wide = new FrameReader(Inputs.Tables([documents], [layout], options), options, Execution.Default).ReadAll();
        (string Header, int Row)[] cells =
            [.. headers.SelectMany(header =>
                Rows.Where(wide.Count, row => !double.IsNaN(wide.Numbers(header)[row])).Select(row => (header, row)))];
        if (cells.Length == 0 && wide.Valid().Count > 0) throw new InputException($"{documents[0].Name} has no values.");
        int[] rows = Array.ConvertAll(cells, cell => cell.Row);
        var roles = new Dictionary<string, object>
        {
            ["age"] = NumericCovariate.Wrap("age", wide.Numbers("age").Take(rows)),
            [measure] = new NumericCovariate(measure, cells.Select(cell => wide.Numbers(cell.Header)[cell.Row])),
        };
        bool byYear = YearOf(headers[0]) is not null;
        if (byYear) roles["year"] = new NumericCovariate("year", cells.Select(cell => (double)YearOf(cell.Header)!));
        else if (wide.Has("year")) roles["year"] = NumericCovariate.Wrap("year", wide.Numbers("year").Take(rows));
        Covariate[] covariates = byYear
            ? [.. wide.Covariates.Select(c => c.Take(rows))]
            : [new Factor("sex", cells.Select(cell => SexOf(cell.Header)))];
        return new Frame(wide.Reader, rows.Length, roles, covariates, wide.Provenance.Take(rows));
    }

    /// <summary>Whether a header says that its values are qx, as "Male qx" does.</summary>
    public static bool NamesQx(string header) => header.Contains("qx", StringComparison.OrdinalIgnoreCase);

    private static string SexOf(string header) =>
        header.Replace("qx", "", StringComparison.OrdinalIgnoreCase).Trim(' ', '_', '-', '.', '(', ')');

    // 2020, or 2036+ for the last, or X2020 as R writes it.
    private static int? YearOf(string header) =>
        int.TryParse(header.TrimEnd('+').TrimStart('X'), NumberStyles.None, CultureInfo.InvariantCulture, out int year)
            && year is >= 1500 and < 3000 ? year : null;
}
