using Graunt.IO.Reading;
using Graunt.IO.Sources;
using Graunt.IO.Text;

namespace Graunt.IO.Records;

/// <summary>Reads lives or cells, then merges duplicates and applies the selection.</summary>
internal static class RecordReader
{
    public static IReadOnlyList<Layout> Layouts { get; } = [.. LivesRows.Layouts, CellsRows.Layout];

    public static MortalityData Read(IEnumerable<string> paths, IReadOnlyList<Layout> layouts, ReadOptions? options, Execution? execution)
    {
        (options, execution) = (options ?? ReadOptions.Default, execution ?? Execution.Default);
        return Read(Inputs.Open(paths, options, execution), layouts, options, execution);
    }

    public static MortalityData Read(
        List<IReadOnlyList<Document>> files, IReadOnlyList<Layout> layouts, ReadOptions options, Execution execution)
    {
        if (layouts.Contains(CellsRows.Layout) && files.Exists(HmdCells.IsPart)) return HmdCells.Read(files, options, execution);
        Frame frame = Open(files, layouts, options, execution).ReadAll();
        if (frame.Layout == CellsRows.Layout) return CellsRows.Convert(frame);
        Lives lives = LivesRows.Convert(frame, options.Selection.Days().End);
        if (options.Deduplicate.Count > 0) lives = Deduplication.Apply(lives, options.Deduplicate);
        return lives.Select(options.Selection);
    }

    public static IEnumerable<Lives> ReadBatches(IEnumerable<string> paths, ReadOptions options, Execution execution)
    {
        FrameReader reader = Open(Inputs.Open(paths, options, execution), LivesRows.Layouts, options, execution);
        BatchSelection? selection = options.Selection.IsEverything ? null : new BatchSelection(options.Selection);
        foreach (Frame frame in reader.ReadBatches())
        {
            Lives lives = LivesRows.Convert(frame, options.Selection.Days().End);
            if (!reader.WillRefuse) yield return selection?.Apply(lives, frame.IsLast) ?? lives;
        }
    }

    /// <summary>A reader of files that are all lives or all cells. Options that do not apply to them are refused.</summary>
    public static FrameReader Open(List<IReadOnlyList<Document>> files, IReadOnlyList<Layout> layouts, ReadOptions options,
        Execution execution, bool listsInvalid = false)
    {
        List<TextTable> tables = Inputs.Tables(files, layouts, options);
        bool cells = tables[0].Map.Layout == CellsRows.Layout;
        if (tables.Find(table => (table.Map.Layout == CellsRows.Layout) != cells) is { } other) throw FrameReader.Unlike(tables[0], other);
        if (cells) RefuseOptionsForLives(options, tables[0].Name);
        return new FrameReader(tables, options, execution, listsInvalid);
    }

    public static void RefuseOptionsForLives(ReadOptions options, string file)
    {
        string? option = options.Deduplicate.Count > 0 ? "--deduplicate"
            : options.DeadValues.Count > 0 ? "--dead"
            : options.AliveValues.Count > 0 ? "--alive"
            : options.DateFormat is not null ? "--date-format"
            : options.LastYear is not null ? "--last-year"
            : null;
        if (option is not null) throw new InputException($"{option} applies to lives, and {file} holds cells. Leave it out.");
    }
}
