using Graunt.IO.Sources;
using Graunt.IO.Text;

namespace Graunt.IO.Reading;

/// <summary>Finds the table in each of the files named, and checks the user's mapping against them.</summary>
internal static class Inputs
{
    /// <summary>The documents of each file: one, or for a workbook one a sheet.</summary>
    public static List<IReadOnlyList<Document>> Open(IEnumerable<string> paths, ReadOptions options, Execution execution)
    {
        List<Source> sources = [.. paths.Select(Source.At)];
        if (sources.Count == 0) throw new InputException("No file was given. Name at least one.");
        for (int i = 1; i < sources.Count; i++)
        {
            if (sources.FindIndex(source => source.Path == sources[i].Path) < i)
                throw new InputException($"{sources[i].Name} is given twice, which would count its rows twice. Name it once.");
        }
        return sources.ConvertAll(source => source.Documents(options, execution));
    }

    public static List<TextTable> Tables(List<IReadOnlyList<Document>> files, IReadOnlyList<Layout> layouts, ReadOptions options)
    {
        string[] roles = [.. layouts.SelectMany(layout => layout.Roles).Select(role => role.Name).Distinct()];
        foreach ((string role, _) in options.Columns.Where(column => !roles.Any(role => Names.Key(role) == Names.Key(column.Role))))
        {
            throw new InputException($"--column names '{role}', which is not a role here.{Words.Suggest(role, roles)} The roles are "
                + $"{Words.List(roles, most: 30)}.");
        }
        List<TextTable> tables = files.ConvertAll(documents => Table(documents, layouts, options));
        foreach ((string role, string header) in options.Columns.Where(column => column.Header.Length > 0))
        {
            if (tables.TrueForAll(table => table.Map.Find(header) < 0)) throw tables[0].Map.Incomplete(tables[0].Name, layouts, options);
            if (!tables.Exists(table => table.Map.Layout.Roles.Any(r => Names.Key(r.Name) == Names.Key(role))))
            {
                throw new InputException($"--column {role} does not apply to {tables[0].Name}, which holds {tables[0].Map.Layout.What}. "
                    + "Leave it out.");
            }
        }
        return tables;
    }

    /// <summary>The sheets that complete a layout, or else the one that comes nearest.</summary>
    public static List<TextTable> Candidates(IReadOnlyList<Document> documents, IReadOnlyList<Layout> layouts, ReadOptions options)
    {
        List<TextTable> all = [.. documents.Select(document => TextTable.Find(document, layouts, options))];
        List<TextTable> complete = all.FindAll(table => table.Map.Missing.Count == 0);
        return complete.Count > 0 ? complete : [all.MaxBy(table => table.Map.Score)!];
    }

    private static TextTable Table(IReadOnlyList<Document> documents, IReadOnlyList<Layout> layouts, ReadOptions options)
    {
        List<TextTable> found = Candidates(documents, layouts, options);
        TextTable table = found[0];
        if (table.Map.Missing.Count > 0) throw table.Map.Incomplete(table.Name, layouts, options);
        if (found.Count > 1)
        {
            throw new InputException($"{table.Name} has data on the sheets {Words.List(found.Select(t => $"'{t.Document.Sheet}'"))}. "
                + "Choose one with --sheet.");
        }
        foreach ((Role role, string[] headers) in table.Map.Rivals)
        {
            if (role is { Covariate: true, Optional: true } && options.Covariates?.Contains(role.Name) != true) continue;
            throw new InputException($"{table.Name}: {Words.List(headers.Select(header => $"'{header}'"))} could each be {role.Name}. "
                + (headers.Distinct().Count() == 1
                    ? "Rename or remove one."
                    : $"Choose one, as in --column \"{role.Name}={headers[0]}\"."));
        }
        return table;
    }
}
