using Graunt.IO.Reading;
using Graunt.IO.Records;
using Graunt.IO.Sources;
using Graunt.IO.Tables;

namespace Graunt.IO;

/// <summary>What a file holds.</summary>
public enum DataKind
{
    /// <summary>A row for each spell of observation.</summary>
    Lives,

    /// <summary>Deaths and exposure.</summary>
    Cells,

    /// <summary>A state seen at an age or a date.</summary>
    Visits,

    /// <summary>Rates by age.</summary>
    Table,
}

/// <summary>Reads a file without being told whether it holds lives or cells.</summary>
public static class DataFile
{
    /// <summary>The <see cref="Lives"/> or <see cref="Cells"/> in a file, as its columns say.</summary>
    public static MortalityData Read(string path, ReadOptions? options = null, Execution? execution = null) =>
        Read([path], options, execution);

    /// <summary>The <see cref="Lives"/> or <see cref="Cells"/> in several files of one kind.</summary>
    public static MortalityData Read(IEnumerable<string> paths, ReadOptions? options = null, Execution? execution = null) =>
        RecordReader.Read(paths, RecordReader.Layouts, options, execution);

    /// <summary>
    /// What a file holds, going by its header; a file of no known kind is refused. Standard input can still be read afterwards.
    /// </summary>
    public static DataKind KindOf(string path, ReadOptions? options = null) =>
        KindOf(Source.At(path).Documents(options ?? ReadOptions.Default, Execution.Default), options ?? ReadOptions.Default);

    internal static DataKind KindOf(IReadOnlyList<Document> documents, ReadOptions options)
    {
        if (HmdCells.IsPart(documents)) return DataKind.Cells;
        if (XtbmlReader.Recognises(documents[0]) || SoaCsvReader.Recognises(documents[0])) return DataKind.Table;
        Layout[] layouts = [.. RecordReader.Layouts, .. VisitsFile.Layouts, .. TableRows.Layouts];
        ColumnMap map = Inputs.Candidates(documents, layouts, options)[0].Map;
        if (map.Missing.Count > 0)
        {
            return WideTable.Headers(documents, options).Length > 0
                ? DataKind.Table
                : throw map.Incomplete(documents[0].Name, layouts, options);
        }
        return map.Layout == CellsRows.Layout ? DataKind.Cells
            : LivesRows.Layouts.Contains(map.Layout) ? DataKind.Lives
            : VisitsFile.Layouts.Contains(map.Layout) ? DataKind.Visits
            : DataKind.Table;
    }
}
