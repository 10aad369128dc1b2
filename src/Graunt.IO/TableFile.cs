using Graunt.IO.Reading;
using Graunt.IO.Records;
using Graunt.IO.Sources;
using Graunt.IO.Tables;

namespace Graunt.IO;

/// <summary>
/// Reads standard tables and improvement scales: XTbML, the Society of Actuaries' CSV, and rows or grids in the formats of
/// <see cref="LivesFile"/>. Of a selection, only its <see cref="Selection.Where"/> applies, and only to rows and grids.
/// </summary>
public static class TableFile
{
    private const int YoungestNaturalEnd = 100;

    /// <summary>
    /// A table of mortality. As rows, it has <c>age</c> with <c>qx</c>, <c>rate</c> or <c>lx</c>, and perhaps <c>duration</c>, <c>year</c>
    /// and covariates. As a grid, it has <c>age</c> and a column of qx for each year or sex. The Human Mortality Database's period life
    /// tables and death rates are read as they come.
    /// </summary>
    public static RateTable Read(string path, ReadOptions? options = null)
    {
        options ??= ReadOptions.Default;
        IReadOnlyList<Document> documents = Source.At(path).Documents(options, Execution.Default);
        RateTable table;
        if (Soa(documents) is { } file)
        {
            var tables = new SoaTables(file);
            table = tables.Table();
            (table.Inputs, table.Warnings) = ([Describe(documents[0], file)], tables.Warnings);
        }
        else if (HmdCells.IsPart(documents))
        {
            throw new InputException(
                $"{documents[0].Name} holds counts, not rates. Give a life table such as fltper_1x1.txt, or Mx_1x1.txt.");
        }
        else
        {
            table = TableRows.Convert(Rows(documents, TableRows.Layouts, HmdText.HoldsRates(documents[0]) ? "rate" : "qx", options));
        }
        if (table.LastAge < YoungestNaturalEnd)
        {
            table.Warnings = [.. table.Warnings, new Warning("table-ends-early",
                $"{table.Name} stops at age {table.LastAge}, where qx is taken as 1. "
                    + "Values that reach past that age leave out the rest of life.")];
        }
        return table;
    }

    /// <summary>
    /// An improvement scale. As rows, it has <c>age</c>, <c>improvement</c> and perhaps <c>year</c>; as a grid, a column for each year.
    /// </summary>
    public static ImprovementScale ReadScale(string path, ReadOptions? options = null)
    {
        options ??= ReadOptions.Default;
        IReadOnlyList<Document> documents = Source.At(path).Documents(options, Execution.Default);
        if (Soa(documents) is not { } file) return Scales.Convert(Rows(documents, [Scales.Layout], Scales.Improvement.Name, options));
        var tables = new SoaTables(file);
        ImprovementScale scale = tables.Scale();
        (scale.Inputs, scale.Warnings) = ([Describe(documents[0], file)], tables.Warnings);
        return scale;
    }

    /// <summary>The contents of an XTbML or SOA CSV file; null for any other.</summary>
    internal static SoaFile? Soa(IReadOnlyList<Document> documents) =>
        XtbmlReader.Recognises(documents[0]) ? XtbmlReader.Read(documents[0])
        : SoaCsvReader.Recognises(documents[0]) ? SoaCsvReader.Read(documents[0])
        : null;

    private static InputFile Describe(Document document, SoaFile file) =>
        document.Source.Describe(file.Parts.Sum(part => part.Values.Count));

    private static Frame Rows(IReadOnlyList<Document> documents, IReadOnlyList<Layout> layouts, string measure, ReadOptions options)
    {
        bool isLong = Inputs.Candidates(documents, layouts, options)[0].Map.Missing.Count == 0;
        if (isLong || options.Columns.Any(column => column.Role != "age") || WideTable.Headers(documents, options) is not [_, ..] headers)
            return new FrameReader(Inputs.Tables([documents], layouts, options), options, Execution.Default).ReadAll();
        Frame frame = WideTable.Read(documents, headers, measure, options);
        if (measure == "qx" && !Array.TrueForAll(headers, WideTable.NamesQx))
        {
            frame.Reader.Findings.Warn(new Warning("assumed-qx",
                $"{documents[0].Name} does not say what its values are, and they are read as qx"
                + $"{(frame.Has("year") ? " by calendar year" : "")}. "
                + "For anything else, give a row for each value, in a column named rate or lx."));
        }
        return frame;
    }
}
