namespace Graunt.Reports;

/// <summary>A column of a table. <c>Name</c> is for JSON, CSV and workbooks, and <c>Label</c> for readers.</summary>
internal sealed record ReportColumn(string Name, string Label, Func<int, Datum> Value, Format Format, bool IsNumber, bool IsKey = false)
{
    public bool FilesOnly { get; init; }
}

/// <summary>A table whose values are fetched as they are written, so that a long one is never copied.</summary>
internal abstract class ReportTable(string name, string title, int rowCount) : Block
{
    public string Name => name;

    public string Title => title;

    public int RowCount => rowCount;

    public string? CaptionText { get; protected set; }

    public bool IsMain { get; protected set; }

    public bool InTerminal { get; protected set; } = true;

    /// <summary>Whether HTML folds the table away; null leaves it to the table's length.</summary>
    public bool? IsFolded { get; protected set; }

    /// <summary>The columns. A key that shares its name with another column gets the suffix <c>_level</c>.</summary>
    public ReportColumn[] Columns
    {
        get
        {
            var taken = new HashSet<string>(Added.Where(c => !c.IsKey).Select(c => c.Name), StringComparer.OrdinalIgnoreCase);
            return [.. Added.Select(column =>
            {
                while (column.IsKey && !taken.Add(column.Name)) column = column with { Name = column.Name + "_level" };
                return column;
            })];
        }
    }

    /// <summary>The columns for a reader, who is spared those that are empty or meant for programs.</summary>
    public ReportColumn[] ShownColumns =>
        [.. Columns.Where(column => !column.FilesOnly && Enumerable.Range(0, RowCount).Any(row => !column.Value(row).IsMissing))];

    protected List<ReportColumn> Added { get; } = [];
}

/// <summary>Builds a table column by column from rows of type <typeparamref name="T"/>.</summary>
internal sealed class ReportTable<T>(string name, string title, int rowCount, Func<int, T> rowAt) : ReportTable(name, title, rowCount)
{
    /// <summary>
    /// Numbers; null, NaN and infinity are all written as missing. The format is <see cref="Format.General"/> unless given.
    /// </summary>
    public ReportTable<T> Number(string name, string label, Func<T, double?> value, Format? format = null) =>
        Add(new(name, label, row => new Datum(value(rowAt(row))), format ?? Format.General, IsNumber: true));

    public ReportTable<T> Text(string name, string label, Func<T, string?> value) =>
        Add(new(name, label, row => new Datum(value(rowAt(row))), Format.General, IsNumber: false));

    public ReportTable<T> Flag(string name, string label, Func<T, bool?> value) =>
        Add(new(name, label, row => new Datum(value(rowAt(row))), Format.General, IsNumber: false));

    /// <summary>Levels of a factor that the user named. It gives way if another column has the name.</summary>
    public ReportTable<T> Key(string name, Func<T, string?> level) =>
        Add(new(name, name, row => new Datum(level(rowAt(row))), Format.General, IsNumber: false, IsKey: true));

    /// <summary>A <see cref="Key"/> for each name, read from the row's profile.</summary>
    public ReportTable<T> Keys(IEnumerable<string> names, Func<T, Profile> profile)
    {
        foreach (string key in names) Key(key, row => profile(row)[key]);
        return this;
    }

    /// <summary>Four columns: the value, then <c>se</c>, <c>lower</c> and <c>upper</c>, each after <paramref name="prefix"/>.</summary>
    public ReportTable<T> Estimate(string name, string label, Func<T, Estimate?> value, Format? format = null, string prefix = "") =>
        Number(name, label, row => value(row)?.Value, format)
            .Number(prefix + "se", "Std error", row => value(row)?.StandardError, format)
            .Limits(value, format, prefix);

    /// <summary>Two columns, <c>lower</c> and <c>upper</c>, each after <paramref name="prefix"/>.</summary>
    public ReportTable<T> Limits(Func<T, Estimate?> value, Format? format = null, string prefix = "") =>
        Number(prefix + "lower", "Lower 95%", row => value(row)?.Lower, format)
            .Number(prefix + "upper", "Upper 95%", row => value(row)?.Upper, format);

    /// <summary>Keeps the last so many columns to JSON, CSV and workbooks, so that a wide table stays readable.</summary>
    public ReportTable<T> FilesOnly(int columns = 1)
    {
        for (int i = Added.Count - columns; i < Added.Count; i++) Added[i] = Added[i] with { FilesOnly = true };
        return this;
    }

    /// <summary>A sentence or two on how to read the table.</summary>
    public ReportTable<T> Caption(string text)
    {
        CaptionText = text;
        return this;
    }

    /// <summary>Makes this the table that a CSV file holds; otherwise that is the first.</summary>
    public ReportTable<T> Main()
    {
        IsMain = true;
        return this;
    }

    /// <summary>Leaves the table out of the terminal view.</summary>
    public ReportTable<T> NotInTerminal()
    {
        InTerminal = false;
        return this;
    }

    /// <summary>Folds the table away in HTML until it is clicked. Long tables are folded anyway.</summary>
    public ReportTable<T> Folded()
    {
        IsFolded = true;
        return this;
    }

    /// <summary>Shows and prints the table in HTML however long it is, for a report whose purpose it is.</summary>
    public ReportTable<T> Unfolded()
    {
        IsFolded = false;
        return this;
    }

    private ReportTable<T> Add(ReportColumn column)
    {
        Added.Add(column);
        return this;
    }
}
