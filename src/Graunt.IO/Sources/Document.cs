namespace Graunt.IO.Sources;

/// <summary>Rows as text in an encoding that agrees with ASCII, without a byte-order mark. Every format is read through this one.</summary>
/// <param name="Source">The file that it comes from.</param>
/// <param name="Open">Opens the text afresh.</param>
/// <param name="Length">Its size in bytes, as near as is known.</param>
internal sealed record Document(Source Source, Func<Stream> Open, long Length)
{
    /// <summary>The sheet's name, if it is one of a workbook.</summary>
    public string? Sheet { get; init; }

    public string Name => Source.Name;

    /// <summary>The first bytes, from which the kind of text is told.</summary>
    public byte[] Start => field ??= Source.FirstBytes(Open, 8192);
}
