namespace Graunt.Reports;

/// <summary>Several reports as one, as a study makes it.</summary>
public static class CombinedReport
{
    /// <summary>One report with contents, a chapter for each part, and every part's inputs and warnings. The names must differ.</summary>
    public static Report Of(string title, params IEnumerable<(string Name, Report Report)> parts)
    {
        var combined = new Report(title);
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach ((string name, Report part) in parts)
        {
            if (!names.Add(name)) throw new InputException($"Two parts of the report are named '{name}'. Rename one.");
            combined.Include(name, part);
        }
        return combined;
    }
}
