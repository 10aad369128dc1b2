using Graunt.IO.Records;

namespace Graunt.IO;

/// <summary>
/// Reads <c>deaths</c> and <c>exposure</c>, with <c>age</c>, <c>year</c> and <c>duration</c> where given, from the formats of <see
/// cref="LivesFile"/>.
/// </summary>
public static class CellsFile
{
    /// <summary>The cells in a file. What cannot be read beyond doubt is refused with an <see cref="InputException"/>.</summary>
    public static Cells Read(string path, ReadOptions? options = null, Execution? execution = null) => Read([path], options, execution);

    /// <summary>
    /// The cells in several files, one after another. The Human Mortality Database's files of deaths and of exposures are instead read as
    /// a pair, into cells with a <c>sex</c> of Female or Male.
    /// </summary>
    public static Cells Read(IEnumerable<string> paths, ReadOptions? options = null, Execution? execution = null) =>
        (Cells)RecordReader.Read(paths, [CellsRows.Layout], options, execution);
}
