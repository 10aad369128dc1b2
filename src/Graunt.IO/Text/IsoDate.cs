using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Graunt.IO.Text;

/// <summary>The fast path for dates written yyyy-mm-dd or yyyy/mm/dd, from 1850 to 2149.</summary>
internal static class IsoDate
{
    private const int FirstYear = 1850, Years = 300;

    /// <summary>The day number on which each month starts, and then that after the last.</summary>
    public static int[] MonthStarts { get; } = Tabulate();

    /// <summary>The day number, or -1 for any other cell. The caller holds <see cref="MonthStarts"/>, to keep it out of the loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Read(ReadOnlySpan<byte> cell, int[] monthStarts)
    {
        if (cell.Length != 10) return -1;
        // After the exclusive or, a byte holds its digit's value, and a separator 0 for a hyphen or 2 for a slash.
        ulong head = BinaryPrimitives.ReadUInt64LittleEndian(cell) ^ 0x2D30302D30303030;
        uint tens = (uint)(cell[8] - '0'), units = (uint)(cell[9] - '0');
        // Adding 0x76 carries into the top bit of any byte above 9.
        if (((((head + 0x7676767676767676) | head) & 0x8080808080808080) | (head & 0xFD0000FD00000000)) != 0 || tens > 3 || units > 9)
            return -1;
        ulong pairs = (head * 10) + (head >> 8);
        uint month = (uint)(byte)(pairs >> 40) - 1, day = (tens * 10) + units - 1;
        uint index = (uint)((((byte)pairs * 100) + (byte)(pairs >> 16) - FirstYear) * 12) + month;
        if (month >= 12 || index >= 12 * Years) return -1;
        int start = monthStarts[index];
        return day < (uint)(monthStarts[index + 1] - start) ? start + (int)day : -1;
    }

    private static int[] Tabulate()
    {
        var starts = new int[(12 * Years) + 1];
        for (int i = 0; i < starts.Length; i++) starts[i] = new DateOnly(FirstYear + (i / 12), (i % 12) + 1, 1).DayNumber;
        return starts;
    }
}
