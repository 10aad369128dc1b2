using System.Buffers;
using System.Globalization;
using System.Text;
using Graunt.IO.Text;

namespace Graunt.IO.Sources;

/// <summary>
/// Writes the typed cells of a workbook or a Parquet file as comma-separated text that has only one reading, a line for each row.
/// </summary>
internal sealed class RowWriter(Source source, long packedLength)
{
    private readonly long limit = Limits.Unpacked(packedLength);
    private readonly Spool spool = new();
    private readonly ArrayBufferWriter<byte> buffer = new();
    private int pendingCommas;

    public bool HasCells { get; private set; }

    /// <summary>Ends a cell, which is blank if nothing was written in it. Blank cells at the end of a row are left out.</summary>
    public void EndCell() => pendingCommas++;

    public void EndRow()
    {
        buffer.Write("\n"u8);
        pendingCommas = 0;
        if (buffer.WrittenCount > 1 << 16) Flush();
    }

    public void Text(ReadOnlySpan<char> text)
    {
        if (text.IsWhiteSpace()) return;
        StartCell();
        if (text.ContainsAny("\",\r\n")) text = $"\"{text.ToString().Replace("\"", "\"\"").ReplaceLineEndings(" ")}\"";
        Encoding.UTF8.GetBytes(text, buffer);
    }

    public void Number<T>(T value) where T : IUtf8SpanFormattable
    {
        // A further zero keeps 1.234 from being taken for a thousand and more.
        ReadOnlySpan<byte> written = Format(value, default);
        if (NumberText.Read(written, out _, out _) == NumberForm.Either) buffer.Write("0"u8);
    }

    public void Date(DateTime value) => Format(DateOnly.FromDateTime(value), "O");

    public void Flag(bool value) => Text(value ? "TRUE" : "FALSE");

    public Document Finish(string? sheet = null)
    {
        Flush();
        return new Document(source, spool.Open, spool.Length) { Sheet = sheet, IsTyped = true };
    }

    private ReadOnlySpan<byte> Format<T>(T value, ReadOnlySpan<char> format) where T : IUtf8SpanFormattable
    {
        StartCell();
        Span<byte> free = buffer.GetSpan(64);
        value.TryFormat(free, out int length, format, CultureInfo.InvariantCulture);
        buffer.Advance(length);
        return free[..length];
    }

    private void StartCell()
    {
        buffer.GetSpan(pendingCommas)[..pendingCommas].Fill((byte)',');
        buffer.Advance(pendingCommas);
        (pendingCommas, HasCells) = (0, true);
    }

    private void Flush()
    {
        spool.Write(buffer.WrittenSpan);
        buffer.ResetWrittenCount();
        if (spool.Length > limit) throw Source.TooLarge(source.Name, limit);
    }
}
