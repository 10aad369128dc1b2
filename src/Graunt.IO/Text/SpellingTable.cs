using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Graunt.IO.Text;

/// <summary>
/// Numbers the distinct cells of one column of a block, so that a string is made for each spelling and not for each cell.
/// </summary>
internal sealed class SpellingTable(Block block, int column)
{
    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    private Entry[] entries = new Entry[64];

    // Open addressing: an index into the entries plus 1, or 0 for a free slot.
    private int[] slots = new int[256];

    public int Count { get; private set; }

    public ReadOnlySpan<byte> this[int code] => block[entries[code].Row, column];

    /// <summary>The number of rows with a spelling.</summary>
    public int Uses(int code) => entries[code].Uses;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Encode(Span<int> codes)
    {
        byte[] bytes = block.Bytes;
        for (int row = 0; row < codes.Length; row++)
        {
            // Up to seven bytes and their length fit the key, which then stands for the cell itself.
            (int start, int length) = block.Locate(row, column);
            ulong key = length >= 8 ? Hash(bytes.AsSpan(start, length))
                : (BinaryPrimitives.ReadUInt64LittleEndian(bytes.AsSpan(start, 8)) & ((1UL << (8 * length)) - 1)) | ((ulong)length << 56);
            int slot = Slot(key), code;
            while ((code = slots[slot] - 1) >= 0 && (entries[code].Key != key || (length >= 8 && !IsSpelt(code, start, length))))
                slot = (slot + 1) & (slots.Length - 1);
            if (code < 0) code = Add(slot, new Entry { Key = key, Row = row });
            entries[code].Uses++;
            codes[row] = code;
        }
    }

    private bool IsSpelt(int code, int start, int length) => this[code].SequenceEqual(block.Bytes.AsSpan(start, length));

    // The top bit keeps a hash apart from the key of any short cell.
    private static ulong Hash(ReadOnlySpan<byte> cell)
    {
        var hash = default(HashCode);
        hash.AddBytes(cell);
        return (uint)hash.ToHashCode() | (1UL << 63);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Slot(ulong key) => (int)((key * GoldenRatio) >> 40) & (slots.Length - 1);

    private int Add(int slot, Entry entry)
    {
        entries[Count] = entry;
        slots[slot] = ++Count;
        if (Count < entries.Length) return Count - 1;
        Array.Resize(ref entries, 4 * Count);
        slots = new int[16 * Count];
        for (int code = 0; code < Count; code++)
        {
            int free = Slot(entries[code].Key);
            while (slots[free] != 0) free = (free + 1) & (slots.Length - 1);
            slots[free] = code + 1;
        }
        return Count - 1;
    }

    private struct Entry
    {
        public ulong Key;
        public int Row;
        public int Uses;
    }
}
