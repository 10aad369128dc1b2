using System.Runtime.InteropServices;

namespace Graunt.Cli;

/// <summary>
/// Readies the heap for a fit, a third of whose time can otherwise go on first touching its long columns 4 KB at a time. Memory counts as
/// used only once it is touched, and nothing here changes a result.
/// </summary>
internal static class Heap
{
    private const long SmallObjects = 16 << 20, Columns = 240 << 20;
    private const int AdviseHugePages = 14;

    public static void PrepareForFit()
    {
        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess || available < 8 * Columns) return;
        try
        {
            // Many systems give 2 MB pages only on request, and only within memory that is committed in one piece.
            if (madvise(Start(), (nuint)available, AdviseHugePages) == 0) GC.TryStartNoGCRegion(SmallObjects + Columns, Columns, true);
        }
        catch (Exception error) when (error is TypeLoadException or ArgumentOutOfRangeException)
        {
            // Another C library or collector leaves the heap as it is.
        }
    }

    // The heap is one reserved range, larger than the memory there is, and the first objects lie near its start.
    private static nint Start()
    {
        var anchor = GCHandle.Alloc(new byte[1], GCHandleType.Pinned);
        nint address = anchor.AddrOfPinnedObject();
        anchor.Free();
        return address & -Environment.SystemPageSize;
    }

    [DllImport("libc")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int madvise(nint start, nuint length, int advice);
}
