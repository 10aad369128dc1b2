namespace Graunt.Reports;

/// <summary>
/// A result laid out for people and programs: statistics, tables, charts and warnings. <c>ToReport()</c> on a result makes one.
/// </summary>
public sealed class Report
{
    internal const string SelectionLabel = "Selection";

    private readonly List<Warning> warnings = [];

    internal Report(string title) => Title = title;

    /// <summary>The heading of the report.</summary>
    public string Title { get; }

    /// <summary>What to know before relying on the result, each said once.</summary>
    public IReadOnlyList<Warning> Warnings => warnings;

    internal List<Block> Blocks { get; } = [];

    /// <summary>The inputs, whose hashes are asked for only by HTML and workbooks.</summary>
    internal List<InputFile> Inputs { get; } = [];

    /// <summary>Lines of the record of what was used: selections, the command, the seed.</summary>
    internal List<(string Label, string Text)> Details { get; } = [];

    /// <summary>Records the inputs, selections and warnings of some data.</summary>
    internal Report Data(Provenance provenance)
    {
        foreach (string selection in provenance.Selections) Detail(SelectionLabel, selection);
        return Data(provenance.Inputs).Warn(provenance.Warnings);
    }

    /// <summary>Records inputs that have no provenance, such as a standard table or a saved model.</summary>
    internal Report Data(IEnumerable<InputFile> inputs)
    {
        foreach (InputFile input in inputs)
        {
            // A saved model names its inputs without their paths, so only the hash can tell that one is listed already.
            int same = Inputs.FindIndex(known => known.Name == input.Name && known.Rows == input.Rows
                && (known.Path is null || input.Path is null ? known == input || known.Sha256 == input.Sha256 : known.Path == input.Path));
            if (same < 0) Inputs.Add(input);
            else if (Inputs[same].Path is null) Inputs[same] = input;
        }
        return this;
    }

    /// <summary>Adds a line to the record of what was used.</summary>
    internal Report Detail(string label, string text)
    {
        if (!Details.Contains((label, text))) Details.Add((label, text));
        return this;
    }

    internal Report Warn(params IEnumerable<Warning> more)
    {
        foreach (Warning warning in more)
        {
            if (!warnings.Contains(warning)) warnings.Add(warning);
        }
        return this;
    }

    /// <summary>Starts a section. Statistics that come before the first section are the headline figures.</summary>
    internal Report Section(string heading) => Add(new Heading(heading));

    /// <summary>A paragraph of plain text, shown in the terminal and in HTML.</summary>
    internal Report Note(string text) => Add(new Note(text));

    internal Report Statistic(string name, string label, double? value, Format? format = null) =>
        Add(new Statistic(name, label, new Datum(value), format ?? Format.General));

    internal Report Statistic(string name, string label, string? value) =>
        Add(new Statistic(name, label, new Datum(value), Format.General));

    internal Report Statistic(string name, string label, bool? value) => Add(new Statistic(name, label, new Datum(value), Format.General));

    /// <summary>Keeps the last so many statistics to JSON and workbooks, where a reader already sees them in a table.</summary>
    internal Report FilesOnly(int statistics = 1)
    {
        foreach (Statistic statistic in Blocks.OfType<Statistic>().TakeLast(statistics)) statistic.FilesOnly = true;
        return this;
    }

    /// <summary>Adds a table of some rows, and returns it to be given its columns.</summary>
    internal ReportTable<T> Table<T>(string name, string title, IEnumerable<T> rows)
    {
        IReadOnlyList<T> list = rows as IReadOnlyList<T> ?? [.. rows];
        var table = new ReportTable<T>(name, title, list.Count, row => list[row]);
        Add(table);
        return table;
    }

    /// <summary>Adds a table whose columns are functions of the row's index.</summary>
    internal ReportTable<int> Table(string name, string title, int rowCount)
    {
        var table = new ReportTable<int>(name, title, rowCount, row => row);
        Add(table);
        return table;
    }

    /// <summary>Adds a chart that is built only if a page is made.</summary>
    internal Report Chart(Func<Chart> build) => Charts(() => [build()]);

    /// <summary>Adds any number of charts that are built only if a page is made.</summary>
    internal Report Charts(Func<IEnumerable<Chart>> build) => Add(new Figures(build));

    /// <summary>Adds a whole report as a chapter (under <c>steps</c> in JSON), and takes on its inputs and warnings.</summary>
    internal Report Include(string name, Report part)
    {
        // A later chapter repeats the warnings of its data and of its basis, which the top of the report needs only once.
        Warning[] said = [.. Blocks.OfType<Part>().SelectMany(earlier => earlier.Report.Warnings)];
        IEnumerable<Warning> fresh = part.Warnings.Where(warning => !said.Any(earlier => earlier.Code == warning.Code
            && (IsAboutInput(warning, earlier) || warning.Message.EndsWith(": " + earlier.Message, StringComparison.Ordinal))));
        return Data(part.Inputs).Warn(fresh.Select(w => w with { Message = $"{name}: {w.Message}" })).Add(new Part(name, part));

        bool IsAboutInput(Warning warning, Warning earlier) =>
            warning == earlier && part.Inputs.Any(input => warning.Message.Contains(input.Name, StringComparison.Ordinal));
    }

    private Report Add(Block block)
    {
        Blocks.Add(block);
        return this;
    }
}
