namespace Graunt.IO.Records;

/// <summary>Groups the spells of lives by the person whose they are.</summary>
internal sealed class People
{
    private readonly int[] order;
    private readonly List<int> starts = [];

    /// <summary>Rows that agree in all the key columns are one person's. A row with a blank key stands alone.</summary>
    public People(Lives lives, IReadOnlyList<string> keys)
    {
        Lives = lives;
        // Days for dated lives, so that spells that meet are not parted or overlapped by rounding.
        Start = lives.Dates is { } dated ? Array.ConvertAll(dated.Entry, day => (double)day) : lives.Entry;
        End = lives.Dates is { } dates ? [.. dates.Exit.Select((day, row) => day + (lives.Dead[row] ? 0.5 : 0))] : lives.Exit;
        Factor[] columns = [.. keys.Select(Key)];
        (int[] person, int[] firstRows) = Grouping.Of(lives.Count, columns);
        Unkeyed = Rows.Where(lives.Count, row => Array.Exists(columns, column => column.IsBlank(row)));
        for (int row = 0; row < person.Length; row++) person[row] = firstRows[person[row]];
        foreach (int row in Unkeyed) person[row] = row;
        order = [.. Enumerable.Range(0, lives.Count)];
        Array.Sort(order, (a, b) => person[a] != person[b] ? person[a].CompareTo(person[b]) : (Start[a], a).CompareTo((Start[b], b)));
        starts.AddRange(Rows.Where(order.Length, i => i == 0 || person[order[i]] != person[order[i - 1]]));
        starts.Add(order.Length);
    }

    public Lives Lives { get; }

    /// <summary>Each spell's start, as a day number or an age.</summary>
    public double[] Start { get; }

    public double[] End { get; }

    /// <summary>The rows with a blank key.</summary>
    public int[] Unkeyed { get; }

    public int Count => starts.Count - 1;

    /// <summary>A person's rows in order of entry. People come in the order of their first rows in the files.</summary>
    public ArraySegment<int> this[int person] => new(order, starts[person], starts[person + 1] - starts[person]);

    /// <summary>The row of a person's earliest death, or -1.</summary>
    public int FirstDeath(int person)
    {
        int death = -1;
        foreach (int row in this[person])
        {
            if (Lives.Dead[row] && (death < 0 || End[row] < End[death])) death = row;
        }
        return death;
    }

    /// <summary>What a person's rows disagree about: each time the row, the earlier row that it contradicts, and the matter.</summary>
    public IEnumerable<(int Row, int Other, string Matter)> Conflicts(int person)
    {
        ArraySegment<int> rows = this[person];
        int death = FirstDeath(person);
        foreach (int row in rows)
        {
            if (Lives.Dates is { } dates && dates.Birth[row] != dates.Birth[rows[0]]) yield return (row, rows[0], "the date of birth");
            if (death < 0 || row == death) continue;
            if (Lives.Dead[row] && End[row] != End[death]) yield return (row, death, "the time of death");
            else if (End[row] > End[death] + (Lives.Dates is null ? 0 : 0.5)) yield return (row, death, "whether the life was still alive");
        }
    }

    private Factor Key(string name)
    {
        if (Lives.Find(name) is { } covariate) return covariate.AsFactor();
        string role = Lives.Inputs.SelectMany(input => input.Columns)
            .FirstOrDefault(column => Text.Names.Key(column.Value) == Text.Names.Key(name)).Key ?? name.ToLowerInvariant();
        int[]? days = role switch { "birth" => Lives.Dates?.Birth, "entry" => Lives.Dates?.Entry, "exit" => Lives.Dates?.Exit, _ => null };
        return (days is null ? Lives.Column(name) : new NumericCovariate(name, days.Select(day => (double)day))).AsFactor();
    }
}
