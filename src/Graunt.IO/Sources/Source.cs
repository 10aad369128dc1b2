using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;

namespace Graunt.IO.Sources;

/// <summary>A file or standard input, which can be read any number of times. Its format is told from its bytes, not its name.</summary>
internal sealed class Source
{
    private static readonly Lazy<Spool> StandardInput = new(() => Spool.Of(Console.OpenStandardInput()));

    // A pipe gives its bytes once, and a command may ask what kind of data it holds before reading it.
    private static readonly ConcurrentDictionary<string, Spool> Pipes = new();

    private readonly Func<Stream> open;

    private Source(string name, string? path, Func<Stream> open) => (Name, Path, this.open) = (name, path, open);

    public string Name { get; }

    public string? Path { get; }

    /// <summary>The file at a path, or standard input for "-".</summary>
    public static Source At(string path)
    {
        if (path == "-") return new Source("standard input", null, () => StandardInput.Value.Open());
        if (Directory.Exists(path)) throw new InputException($"{path} is a folder. Name a file in it.");
        // An address may hold a password, so the message does not repeat it.
        if (path.Contains("://", StringComparison.Ordinal) && !File.Exists(path))
            throw new InputException("An address was given where only a file will do. Save the table to a file and name that.");
        if (!File.Exists(path)) throw Missing(path);
        string full = System.IO.Path.GetFullPath(path);
        return new Source(System.IO.Path.GetFileName(full), full, () => OpenFile(full));
    }

    /// <summary>Bytes in memory.</summary>
    public static Source Of(string name, byte[] bytes) => new(name, null, () => new MemoryStream(bytes, writable: false));

    public static InputException TooLarge(string name, long limit) =>
        new($"{name} unpacks to more than {Words.Count(limit >> 20)} MB, the limit for a file of its size. "
            + "If it is genuine, save it as plain CSV.");

    public static byte[] FirstBytes(Func<Stream> open, int count)
    {
        using Stream stream = open();
        var bytes = new byte[count];
        return bytes[..stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false)];
    }

    public InputFile Describe(long rows, IReadOnlyDictionary<string, string>? columns = null) =>
        new(Name, rows, Sha256) { Path = Path, Columns = columns ?? new Dictionary<string, string>() };

    /// <summary>The text of the file; for a workbook, that of the chosen sheet or of each visible one.</summary>
    public IReadOnlyList<Document> Documents(ReadOptions options, Execution execution)
    {
        Func<Stream> bytes = open;
        long length;
        using (Stream stream = open()) length = stream.Length;
        byte[] start = FirstBytes(bytes, 512);
        if (start is [0x1F, 0x8B, ..])
        {
            (bytes, length) = (() => new GzipReader(open(), Name), 5 * length);
            start = FirstBytes(bytes, 512);
        }
        bool zipped = start is [(byte)'P', (byte)'K', 3, 4, ..];
        if (zipped || start is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            using Stream workbook = Seekable(bytes());
            return WorkbookReader.Read(this, workbook, zipped, options.Sheet, execution);
        }
        if (options.Sheet is not null) throw new InputException($"--sheet applies to workbooks, and {Name} is not one. Leave it out.");
        if (start.AsSpan().StartsWith("PAR1"u8) && start.AsSpan().ContainsAnyInRange((byte)0, (byte)8))
        {
            using Stream parquet = Seekable(bytes());
            return [ParquetFileReader.Read(this, parquet, execution)];
        }
        (Encoding? encoding, int mark) = TextEncoding.Of(start, options.Encoding, Name);
        return [HmdText.Recognise(new Document(this, () => Decoded(bytes(), mark, encoding), length))];
    }

    private static Stream Seekable(Stream stream)
    {
        if (stream.CanSeek) return new BufferedStream(stream, 1 << 16);
        using (stream) return Spool.Of(stream).Open();
    }

    private static Stream Decoded(Stream stream, int mark, Encoding? encoding)
    {
        stream.ReadExactly(stackalloc byte[mark]);
        return encoding is null ? stream : Encoding.CreateTranscodingStream(stream, encoding, Encoding.UTF8);
    }

    private static Stream OpenFile(string path)
    {
        try
        {
            if (Pipes.TryGetValue(path, out Spool? spool)) return spool.Open();
            // Sharing lets a file be read while a spreadsheet has it open.
            var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            if (file.CanSeek) return file;
            using (file) return Pipes.GetOrAdd(path, Spool.Of(file)).Open();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{System.IO.Path.GetFileName(path)} cannot be read: {error.Message}", error);
        }
    }

    private static InputException Missing(string path)
    {
        string folder = System.IO.Path.GetDirectoryName(path) is { Length: > 0 } named ? named : ".";
        IEnumerable<string> neighbours = Directory.Exists(folder)
            ? Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Select(file => System.IO.Path.GetFileName(file))
            : [];
        return new InputException($"There is no file '{path}'.{Words.Suggest(System.IO.Path.GetFileName(path), neighbours)}");
    }

    private string Sha256()
    {
        using Stream stream = new BufferedStream(open(), 1 << 20);
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }
}
