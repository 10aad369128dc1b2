namespace Graunt.IO.Sources;

/// <summary>Bytes written once and read many times: in memory while they are few, then in a private temporary file.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001",
    Justification = "Results hash and reread their source lazily, so it lives as long as they do; finalising its handle deletes the file.")]
internal sealed class Spool
{
    private const int MostInMemory = 32 << 20;

    private Stream store = new MemoryStream();

    public long Length { get; private set; }

    public static Spool Of(Stream stream)
    {
        var spool = new Spool();
        var buffer = new byte[1 << 16];
        for (int read; (read = stream.Read(buffer)) > 0;) spool.Write(buffer.AsSpan(0, read));
        return spool;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        Length += bytes.Length;
        if (Length > MostInMemory && store is MemoryStream memory)
        {
            string path = Path.GetTempFileName();
            store = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0, FileOptions.DeleteOnClose);
            // Without a name, the file goes when the process does, however it ends. Windows sees to that itself.
            if (!OperatingSystem.IsWindows()) File.Delete(path);
            memory.WriteTo(store);
        }
        store.Write(bytes);
    }

    /// <summary>A stream with a position of its own, which leaves the spool open.</summary>
    public Stream Open() => store is MemoryStream memory
        ? new MemoryStream(memory.GetBuffer(), 0, (int)Length, writable: false)
        : new Reader((FileStream)store, Length);

    private sealed class Reader(FileStream file, long length) : ReadOnlyStream
    {
        public override bool CanSeek => true;

        public override long Length => length;

        public override long Position { get; set; }

        public override int Read(Span<byte> buffer)
        {
            int read = RandomAccess.Read(file.SafeFileHandle, buffer, Position);
            Position += read;
            return read;
        }

        public override long Seek(long offset, SeekOrigin origin) =>
            Position = offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.Current ? Position : length);
    }
}
