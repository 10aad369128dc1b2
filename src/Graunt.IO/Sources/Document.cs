namespace Graunt.IO.Sources;

/// <summary>Rows as text in an encoding that agrees with ASCII, without a byte-order mark. Every format is read through this one.</summary>
internal sealed class Document(Source source, Func<Stream> open, long length)
{
    /// <summary>The file that it comes from.</summary>
    public Source Source => source;

    /// <summary>Its size in bytes, as near as is known.</summary>
    public long Length => length;

    /// <summary>The sheet's name, if it is one of a workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>Whether it was written from typed cells, whose columns cannot have slipped however many a row has.</summary>
    public bool IsTyped { get; init; }

    /// <summary>The title, if it is a file of the Human Mortality Database.</summary>
    public string? HmdTitle { get; init; }

    public string Name => Source.Name;

    /// <summary>The first bytes, from which the kind of text is told.</summary>
    public byte[] Start => field ??= Source.FirstBytes(Open, 8192);

    /// <summary>Opens the text afresh.</summary>
    public Stream Open() => open();

    /// <summary>All the text of a document that should be small.</summary>
    public string ReadAll(int limit)
    {
        using Stream stream = Open();
        using var all = new MemoryStream();
        var buffer = new byte[1 << 16];
        for (int read; (read = stream.Read(buffer)) > 0;)
        {
            all.Write(buffer, 0, read);
            if (all.Length > limit) throw TooLong(limit);
        }
        return Text.Cell.Decode(all.GetBuffer().AsSpan(0, (int)all.Length));
    }

    public InputException TooLong(int limit) =>
        new($"{Name} is larger than {limit >> 20} MB, the limit for a file of its kind. Check that it is the right file.");
}
