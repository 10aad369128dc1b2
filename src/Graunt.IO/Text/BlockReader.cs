namespace Graunt.IO.Text;

/// <summary>Cuts a stream of text into blocks of whole rows. Where it cuts depends on the text alone.</summary>
internal sealed class BlockReader(Stream stream, Dialect dialect, int blockBytes = BlockReader.BlockBytes) : IDisposable
{
    /// <summary>Small enough for a block and its cells to stay in a core's cache.</summary>
    public const int BlockBytes = 256 << 10;

    private byte[] rest = [];

    public bool Ended { get; private set; }

    /// <summary>The bytes read so far.</summary>
    public long Position { get; private set; }

    /// <summary>Fills a block with the next rows; false at the end.</summary>
    public bool Fill(Block block)
    {
        if (Ended) return false;
        int length = rest.Length, whole = 0;
        Reserve(block, length);
        rest.CopyTo(block.Bytes, 0);
        block.Overlong = false;
        while (whole == 0 && !Ended)
        {
            Reserve(block, length);
            int read = stream.ReadAtLeast(block.Bytes.AsSpan(length, blockBytes), blockBytes, throwOnEndOfStream: false);
            (length, Position) = (length + read, Position + read);
            whole = dialect.WholeRows(block.Bytes.AsSpan(0, length));
            block.Overlong = whole == 0 && length > Limits.LineBytes;
            Ended = read < blockBytes || block.Overlong;
        }
        if (Ended && whole < length) block.Bytes[length++] = dialect.Newline;
        block.Length = Ended ? length : whole;
        rest = block.Bytes[block.Length..length];
        return block.Length > 0;
    }

    public void Dispose() => stream.Dispose();

    private void Reserve(Block block, int length)
    {
        int needed = length + blockBytes + (2 * Block.Stride);
        if (block.Bytes.Length >= needed) return;
        byte[] bytes = block.Bytes;
        Array.Resize(ref bytes, Math.Max(needed + 4096, bytes.Length * 3 / 2));
        block.Bytes = bytes;
    }
}
