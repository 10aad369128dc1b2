using Graunt.IO.Records;

namespace Graunt.IO;

/// <summary>
/// Reads lives from CSV or TSV (also gzipped), a workbook or Parquet. The path "-" is standard input. The columns are <c>birth</c>,
/// <c>entry</c>, <c>exit</c> and <c>status</c>, or <c>entry_age</c>, <c>exit_age</c> and <c>status</c>, under any of their usual names.
/// </summary>
public static class LivesFile
{
    /// <summary>The lives in a file. What cannot be read beyond doubt is refused with an <see cref="InputException"/>.</summary>
    public static Lives Read(string path, ReadOptions? options = null, Execution? execution = null) => Read([path], options, execution);

    /// <summary>The lives in several files, one after another. A covariate that a file lacks is blank in its rows.</summary>
    public static Lives Read(IEnumerable<string> paths, ReadOptions? options = null, Execution? execution = null) =>
        (Lives)RecordReader.Read(paths, LivesRows.Layouts, options, execution);

    /// <inheritdoc cref="ReadBatches(IEnumerable{string}, ReadOptions?, Execution?)"/>
    public static IEnumerable<Lives> ReadBatches(string path, ReadOptions? options = null, Execution? execution = null) =>
        ReadBatches([path], options, execution);

    /// <summary>
    /// The lives in batches of bounded size, which are the same on any number of threads. There is at least one, and any may be empty.
    /// The last has the warnings and the row counts of the whole reading; invalid rows are refused in its place, so use no result before
    /// the end. Merging duplicates needs all rows at once, and gives a single batch.
    /// </summary>
    public static IEnumerable<Lives> ReadBatches(IEnumerable<string> paths, ReadOptions? options = null, Execution? execution = null) =>
        options?.Deduplicate.Count > 0
            ? [Read(paths, options, execution)]
            : RecordReader.ReadBatches(paths, options ?? ReadOptions.Default, execution ?? Execution.Default);
}
