using Graunt.IO.Reading;
using Graunt.IO.Records;
using Graunt.IO.Sources;

namespace Graunt.IO.Checking;

/// <summary>Reads files without refusing their rows, and runs the checks that suit their kind.</summary>
internal static class Checker
{
    public static DataCheck Run(string[] paths, ReadOptions options, Execution execution)
    {
        List<IReadOnlyList<Document>> files = Inputs.Open(paths, options, execution);
        DataKind kind = DataFile.KindOf(files[0], options);
        if (kind == DataKind.Table) return Table(paths, files[0], options);
        if (files.Exists(HmdCells.IsPart)) return Cells(HmdCells.Read(files, options, execution), new DataCheck());
        IReadOnlyList<Layout> layouts = kind == DataKind.Visits ? VisitsFile.Layouts : RecordReader.Layouts;
        Frame frame = RecordReader.Open(files, layouts, options, execution, listsInvalid: true).ReadAll();
        List<MissingValues> missing = Missing(frame);
        if (kind == DataKind.Lives) return Lives(frame, missing, options);
        if (kind == DataKind.Cells) return Cells(CellsRows.Convert(frame), Read(frame, missing));
        IReadOnlyList<Warning> warnings = VisitsFile.Convert(frame).Warnings;
        return Read(frame, missing) with { Kind = kind, Warnings = warnings };
    }

    private static DataCheck Read(Frame frame, List<MissingValues> missing) => new()
    {
        Inputs = frame.Inputs,
        InvalidRows = [.. frame.Reader.Findings.Invalid.Select(row =>
            new RowProblem(frame.Inputs[row.Input].Name, row.Line, "invalid", row.Cause))],
        Missing = missing,
        Statuses = frame.Reader.Statuses.Meanings.AsReadOnly(),
    };

    private static DataCheck Table(string[] paths, IReadOnlyList<Document> documents, ReadOptions options)
    {
        if (paths.Length > 1) throw new InputException($"{documents[0].Name} is a table, and tables are not stacked. Check one at a time.");
        if (TableFile.Soa(documents) is { IsScale: true })
        {
            ImprovementScale scale = TableFile.ReadScale(paths[0], options);
            return new DataCheck { Kind = DataKind.Table, Inputs = scale.Inputs, Warnings = scale.Warnings };
        }
        RateTable table = TableFile.Read(paths[0], options);
        return new DataCheck { Kind = DataKind.Table, Inputs = table.Inputs, Warnings = table.Warnings, Table = table };
    }

    private static DataCheck Cells(Cells cells, DataCheck read)
    {
        var doubts = new Doubts(cells.Provenance);
        CellsChecks.Run(cells, doubts);
        List<Warning> warnings = [.. cells.Warnings, .. doubts.Warnings];
        return read with { Kind = DataKind.Cells, Inputs = cells.Inputs, Data = cells, DoubtfulRows = doubts.Rows, Warnings = warnings };
    }

    private static DataCheck Lives(Frame frame, List<MissingValues> missing, ReadOptions options)
    {
        int today = DateOnly.FromDateTime(DateTime.UtcNow).DayNumber, end = options.Selection.Days().End;
        Lives all = LivesRows.Convert(frame, end == int.MaxValue ? LastDay(frame, today) + 1 : end);
        Lives selected = all.Count == 0 ? all : all.Select(options.Selection), lives = Uncut(all, selected);
        var doubts = new Doubts(lives.Provenance);
        List<MonthlyDeaths> months = [];
        LivesChecks.Run(lives, options.Deduplicate, doubts);
        if (lives is { Count: > 0, Dates: { } dates })
        {
            DateChecks.Run(lives, dates, today, doubts);
            (months, Warning? late) = LateReporting.Run(selected, selected.Dates!, Math.Min(selected.Dates!.Exit.Max(), today));
            if (late is not null) doubts.Warnings.Add(late);
        }
        if (end == int.MaxValue && missing.Where(column => column.Column == "exit").Sum(column => column.Blank) > 0)
        {
            doubts.Warnings.Add(new Warning("open-exit",
                "Some lives have no exit. They are in force until the last date in the file here; other commands need --to."));
        }
        return Read(frame, missing) with
        {
            Kind = DataKind.Lives,
            Data = selected,
            DoubtfulRows = doubts.Rows,
            Months = months,
            Warnings = [.. all.Warnings, .. doubts.Warnings],
        };
    }

    // The rows that a selection keeps, with their dates as the file gives them.
    private static Lives Uncut(Lives all, Lives selected)
    {
        if (all == selected) return all;
        HashSet<(int, long)> kept = [.. Enumerable.Range(0, selected.Count).Select(selected.Provenance.Locate)];
        return all.Take(Rows.Where(all.Count, row => kept.Contains(all.Provenance.Locate(row))));
    }

    private static int LastDay(Frame frame, int today) =>
        ((string[])["entry", "exit", "death_date"]).Where(frame.Has).SelectMany(frame.Dates).Where(day => day <= today).Append(0).Max();

    private static List<MissingValues> Missing(Frame frame)
    {
        List<(string Name, Func<int, bool> IsBlank)> columns =
            [.. frame.Covariates.Select(column => (column.Name, (Func<int, bool>)column.IsBlank))];
        foreach (Role role in frame.Layout.Roles.Where(role => role is { Blanks: true, Kind: RoleKind.Date } && frame.Has(role.Name)))
        {
            int[] days = frame.Dates(role.Name);
            columns.Add((role.Name, row => days[row] == Frame.NoDate));
        }
        ILookup<int, int> rowsOf = Enumerable.Range(0, frame.Count).ToLookup(row => frame.Provenance.Locate(row).Input);
        return [.. frame.Inputs.SelectMany((input, file) =>
            columns.Select(column =>
                new MissingValues(input.Name, column.Name, rowsOf[file].Count(column.IsBlank), rowsOf[file].Count())))];
    }
}
