namespace Graunt.IO.Reading;

/// <summary>
/// The readable rows of one block, as columns. Lines count from 0 at the start of the block.
/// A chunk is filled again for each batch, since touching fresh memory costs as much as parsing does.
/// </summary>
internal sealed class Chunk(int columns)
{
    private readonly Array?[] values = new Array[columns];

    /// <summary>The file's place among the inputs.</summary>
    public int Input { get; private set; }

    public int Count { get; set; }

    /// <summary>The number of lines in the block.</summary>
    public int Lines { get; private set; }

    /// <summary>For each text column, the distinct cells.</summary>
    public string[]?[] Spellings { get; } = new string[columns][];

    /// <summary>For each text column, the number of rows with each spelling.</summary>
    public int[]?[] Uses { get; } = new int[columns][];

    /// <summary>Where the rows stop standing on consecutive lines.</summary>
    public List<LineRun> Runs { get; } = [];

    public List<Finding> Invalid { get; } = [];

    public List<(string Code, Finding Finding)> Notes { get; } = [];

    /// <summary>What made the rest of the file unreadable.</summary>
    public Finding? Damage { get; set; }

    /// <summary>Whether a column that was being read as numbers on trial met something else.</summary>
    public bool MetText { get; set; }

    public void Start(int input, int lines)
    {
        (Input, Lines, Count, Damage, MetText) = (input, lines, 0, null, false);
        Array.Clear(Spellings);
        Runs.Clear();
        Invalid.Clear();
        Notes.Clear();
    }

    /// <summary>The first rows of a column: numbers, day numbers or indices into its spellings.</summary>
    public Span<T> Column<T>(int index, int rows)
    {
        if (values[index] is not T[] column || column.Length < rows) values[index] = column = new T[rows + (rows / 16)];
        return column.AsSpan(0, rows);
    }

    /// <summary>Moves some rows of a column, given in order, to its start.</summary>
    public void Keep<T>(int index, int[] rows)
    {
        var column = (T[])values[index]!;
        for (int i = 0; i < rows.Length; i++) column[i] = column[rows[i]];
    }
}
