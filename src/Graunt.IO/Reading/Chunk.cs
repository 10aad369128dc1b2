namespace Graunt.IO.Reading;

/// <summary>The readable rows of one block, as columns. Lines count from 0 at the start of the block.</summary>
internal sealed class Chunk(int input, int columns)
{
    /// <summary>The file's place among the inputs.</summary>
    public int Input => input;

    public int Count { get; set; }

    /// <summary>The number of lines in the block.</summary>
    public int Lines { get; set; }

    /// <summary>The line in the file on which the block starts, known once all earlier blocks are read.</summary>
    public long FirstLine { get; set; }

    /// <summary>For each column: numbers, day numbers or indices into its spellings; null if the file lacks it.</summary>
    public Array?[] Values { get; } = new Array[columns];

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
}
