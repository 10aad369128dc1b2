using System.IO.Compression;

namespace Graunt.IO.Sources;

/// <summary>Unpacks a gzip file, refusing one that is cut short, damaged or past the limit on unpacked size.</summary>
internal sealed class GzipReader : ReadOnlyStream
{
    // The framework takes a file that ends early for a whole one. So a known member is appended: it comes out only after a proper end.
    private static readonly byte[] Sentinel = "\0end of the gzip file\0"u8.ToArray();

    private readonly string name;
    private readonly long limit;
    private readonly GZipStream unpacked;
    private readonly byte[] window = new byte[1 << 16];
    private int start, end;
    private long total;

    public GzipReader(Stream packed, string name)
    {
        (this.name, limit) = (name, Limits.Unpacked(packed.Length));
        unpacked = new GZipStream(new Followed(packed, PackedSentinel()), CompressionMode.Decompress);
    }

    public override int Read(Span<byte> buffer)
    {
        if (end - start <= Sentinel.Length) Refill();
        int count = Math.Min(buffer.Length, end - start - Sentinel.Length);
        window.AsSpan(start, count).CopyTo(buffer);
        (start, total) = (start + count, total + count);
        return total <= limit ? count : throw Source.TooLarge(name, limit);
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing) unpacked.Dispose();
        base.Dispose(disposing);
    }

    private static MemoryStream PackedSentinel()
    {
        var packed = new MemoryStream();
        using (var writer = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true)) writer.Write(Sentinel);
        packed.Position = 0;
        return packed;
    }

    private void Refill()
    {
        window.AsSpan(start..end).CopyTo(window);
        (start, end) = (0, end - start);
        try
        {
            end += unpacked.ReadAtLeast(window.AsSpan(end), window.Length - end, throwOnEndOfStream: false);
        }
        catch (InvalidDataException error)
        {
            throw Damaged(error);
        }
        if (end < window.Length && !window.AsSpan(0, end).EndsWith(Sentinel)) throw Damaged(null);
    }

    private InputException Damaged(Exception? cause) =>
        new($"{name} is a gzip file that is cut short or damaged. Copy or pack it again.", cause);

    private sealed class Followed(Stream first, Stream second) : ReadOnlyStream
    {
        public override int Read(Span<byte> buffer) => first.Read(buffer) is > 0 and int read ? read : second.Read(buffer);

        protected override void Dispose(bool disposing)
        {
            if (disposing) first.Dispose();
            base.Dispose(disposing);
        }
    }
}
