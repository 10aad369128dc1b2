namespace Graunt.IO;

/// <summary>The sizes past which a file is refused. docs/input.md states them.</summary>
internal static class Limits
{
    public const int LineBytes = 1 << 20;

    public const int Columns = 2_000;

    /// <summary>Rows that may stand above the header.</summary>
    public const int TitleRows = 100;

    /// <summary>Levels of a text column that is asked for by name, other than the id.</summary>
    public const int Levels = 100_000;

    /// <summary>Rows times columns held in memory at once.</summary>
    public const long Cells = 1_000_000_000;

    /// <summary>The size of a standard table in XTbML or the SOA's CSV.</summary>
    public const int TableBytes = 32 << 20;

    /// <summary>The most that a compressed file may unpack to. Real records shrink about tenfold at best.</summary>
    public static long Unpacked(long packed) => Math.Max(128L << 20, 200 * packed);
}
