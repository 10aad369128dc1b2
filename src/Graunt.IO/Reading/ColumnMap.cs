using Graunt.IO.Text;

namespace Graunt.IO.Reading;

/// <summary>Which of a row of headers plays each role of a layout.</summary>
internal sealed class ColumnMap
{
    private readonly Dictionary<string, int> columns = [];
    private readonly HashSet<string> named = [];

    private ColumnMap(string[] headers, Layout layout, ReadOptions options)
    {
        (Headers, Layout) = (headers, layout);
        string[] keys = Array.ConvertAll(headers, Names.HeaderKey);
        var unused = new HashSet<string>();
        foreach ((string name, string header) in options.Columns)
        {
            if (layout.Roles.FirstOrDefault(r => Names.Key(r.Name) == Names.Key(name)) is not { } role) continue;
            if (header.Length == 0) unused.Add(role.Name);
            else if (Find(header) is >= 0 and int column) Assign(role, column);
        }
        foreach (Role role in layout.Roles)
        {
            if (columns.ContainsKey(role.Name)) continue;
            List<int> found = unused.Contains(role.Name) ? [] : Candidates(role, keys);
            if (found.Count == 1) columns[role.Name] = found[0];
            else if (found.Count > 1) Rivals.Add((role, [.. found.Select(column => headers[column])]));
            else if (!role.Optional) Missing.Add(role);
        }
    }

    public string[] Headers { get; }

    public Layout Layout { get; }

    /// <summary>The required roles that no header plays.</summary>
    public List<Role> Missing { get; } = [];

    /// <summary>The roles that several headers could play.</summary>
    public List<(Role Role, string[] Headers)> Rivals { get; } = [];

    /// <summary>The number of roles recognised, by which a header is told from a title.</summary>
    public int Score => columns.Count + Rivals.Count;

    /// <summary>
    /// The first layout that the headers complete, preferring those that the user's own mapping points to; else the nearest.
    /// </summary>
    public static ColumnMap Best(string[] headers, IReadOnlyList<Layout> layouts, ReadOptions options)
    {
        ColumnMap? best = null;
        foreach (Layout layout in layouts)
        {
            var map = new ColumnMap(headers, layout, options);
            if (best is null || map.Beats(best)) best = map;
            if (best.Missing.Count == 0 && best.named.Count == options.Columns.Count) break;
        }
        return best!;
    }

    /// <summary>The column that plays a role, or -1.</summary>
    public int Column(string role) => columns.GetValueOrDefault(role, -1);

    public Role? RoleOf(int column) => Layout.Roles.FirstOrDefault(role => Column(role.Name) == column);

    /// <summary>The column with a header as a user typed it, or -1.</summary>
    public int Find(string header)
    {
        int column = Array.IndexOf(Headers, header.Trim());
        if (column < 0) column = Array.FindIndex(Headers, h => h.Equals(header.Trim(), StringComparison.OrdinalIgnoreCase));
        string key = Names.Key(header);
        return column >= 0 || key.Length == 0 ? column : Array.FindIndex(Headers, h => Names.Key(h) == key);
    }

    /// <summary>Makes an ordinary covariate of a column such as Pension that was taken for the amount but holds no numbers.</summary>
    public void ReleaseAmount(Func<int, bool> hasNoNumbers)
    {
        if (Column("amount") is >= 0 and int column && RoleOf(column)!.Optional && !named.Contains("amount")
            && Names.HeaderKey(Headers[column]) != "amount" && hasNoNumbers(column))
        {
            columns.Remove("amount");
        }
    }

    public Dictionary<string, string> Describe() => columns.OrderBy(c => c.Value).ToDictionary(c => c.Key, c => Headers[c.Value]);

    /// <summary>The refusal of a file whose nearest row of headers is this one.</summary>
    public InputException Incomplete(string file, IReadOnlyList<Layout> layouts, ReadOptions options)
    {
        string[] headers = [.. Headers.Where(header => header.Length > 0).Select(header => Text.Cell.Shorten(header))];
        foreach ((string role, string header) in options.Columns.Where(c => c.Header.Length > 0 && Find(c.Header) < 0))
        {
            return new InputException($"{file} has no column '{header}' to use as {role}.{Words.Suggest(header, headers)} Its columns are "
                + $"{Words.List(headers)}.");
        }
        // Where the headers leave no doubt about the kind of file, what the other kinds need is noise.
        string needs = string.Join("; ", (Score >= 2 ? [Layout] : layouts).DistinctBy(layout => layout.What).Select(layout =>
            $"for {layout.What}, {Words.List(layout.Roles.Where(role => !role.Optional).Select(role => role.Name))}"));
        string first = Missing[0].Name;
        string guess = Words.Suggest(first, headers).Length > 0 ? Words.Nearest(first, headers)! : "HEADER";
        return new InputException($"{file} has no column for {Words.List(Missing.Select(role => role.Name), "or")}. "
            + $"Its columns are {Words.List(headers, most: 20)}.\nThe columns needed are: {needs}. "
            + $"Name one with --column {first}={guess}.");
    }

    private void Assign(Role role, int column)
    {
        if (RoleOf(column) is { } other && other != role)
            throw new InputException($"--column gives '{Headers[column]}' to both {other.Name} and {role.Name}. Keep one.");
        // Stacked files may each have their own header for a role; the first that a file has stands.
        if (named.Add(role.Name)) columns[role.Name] = column;
    }

    private bool Beats(ColumnMap other) =>
        (Missing.Count == 0) != (other.Missing.Count == 0) ? Missing.Count == 0
        : named.Count != other.named.Count ? named.Count > other.named.Count
        : Missing.Count > 0 && Score - Missing.Count > other.Score - other.Missing.Count;

    // A role's own name outranks its synonyms, and its own spelling tells lx from Lx.
    private List<int> Candidates(Role role, string[] keys)
    {
        string own = Names.Key(role.Name);
        List<int> found = Free(column => Headers[column] == role.Name);
        if (found.Count == 0) found = Free(column => keys[column] == own);
        if (found.Count > 0) return found;
        string[] synonyms = Layout.SynonymKeys(role);
        return Free(column => Array.IndexOf(synonyms, keys[column]) >= 0);
    }

    private List<int> Free(Func<int, bool> matches)
    {
        var found = new List<int>();
        for (int column = 0; column < Headers.Length; column++)
        {
            if (matches(column) && !columns.ContainsValue(column)) found.Add(column);
        }
        return found;
    }
}
