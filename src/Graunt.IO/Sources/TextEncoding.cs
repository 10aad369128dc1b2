using System.Text;

namespace Graunt.IO.Sources;

/// <summary>Tells a text file's encoding from its first bytes.</summary>
internal static class TextEncoding
{
    /// <summary>The encoding to convert from, null for UTF-8 and Windows-1252, and the length of the byte-order mark.</summary>
    public static (Encoding? Encoding, int Mark) Of(ReadOnlySpan<byte> start, string? named, string file) => start switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (null, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        _ when named is not null => (Named(named), 0),
        [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, 0),
        [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
        _ when start.Count((byte)0) > 3 || start.StartsWith("%PDF"u8) =>
            throw new InputException($"{file} is not in a format that Graunt reads. Save it as CSV, xlsx or Parquet."),
        _ => (null, 0),
    };

    private static Encoding Named(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException($"--encoding '{name}' is not known. Give a name such as utf-8, windows-1250, ibm850 or macintosh.",
                error);
        }
    }
}
