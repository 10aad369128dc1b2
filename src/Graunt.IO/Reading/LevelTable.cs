using Graunt.IO.Text;

namespace Graunt.IO.Reading;

/// <summary>The levels of a text column over all files and batches. Spellings that differ only in case or spaces are one level.</summary>
internal sealed class LevelTable(bool keepsCase)
{
    private readonly Dictionary<string, int> codes = new(keepsCase ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
    private readonly List<Level> levels = [];

    // Levels below this have been handed out in a batch, and keep their names.
    private int settled;

    public int Count => levels.Count;

    /// <summary>The level of a spelling that some rows use, or <see cref="Factor.Blank"/>.</summary>
    public int Add(string spelling, int uses)
    {
        string tidy = Cell.Tidy(spelling);
        if (Cell.IsBlank(tidy)) return Factor.Blank;
        if (!codes.TryGetValue(tidy, out int code))
        {
            codes[tidy] = levels.Count;
            levels.Add(new Level(tidy, spelling, uses, null));
            return levels.Count - 1;
        }
        Level level = levels[code];
        if (level.Spellings is null && level.First == spelling)
        {
            levels[code] = level with { Uses = level.Uses + uses };
            return code;
        }
        Dictionary<string, long> spellings = level.Spellings ?? new() { [level.First] = level.Uses };
        spellings[spelling] = spellings.GetValueOrDefault(spelling) + uses;
        levels[code] = level with { Spellings = spellings };
        return code;
    }

    /// <summary>
    /// The names of the levels that occur, in order, and each code's place among them. A new level takes its commonest spelling.
    /// </summary>
    public (string[] Names, int[] Ranks) Settle(bool[] occurs)
    {
        for (; settled < levels.Count; settled++)
        {
            if (levels[settled].Spellings is not { } spellings) continue;
            string commonest = spellings.GroupBy(s => Cell.Tidy(s.Key), s => s.Value)
                .OrderByDescending(uses => uses.Sum()).ThenBy(uses => uses.Key, StringComparer.Ordinal).First().Key;
            levels[settled] = levels[settled] with { Name = commonest };
        }
        int[] order = Rows.Where(Count, code => occurs[code]), ranks = new int[Count];
        string[] names = Array.ConvertAll(order, code => levels[code].Name);
        Array.Sort(names, order, StringComparer.Ordinal);
        for (int rank = 0; rank < order.Length; rank++) ranks[order[rank]] = rank;
        return (names, ranks);
    }

    /// <summary>Starts afresh, so that a column of identifiers does not grow with a streamed file.</summary>
    public void Clear()
    {
        codes.Clear();
        levels.Clear();
        settled = 0;
    }

    /// <summary>The merges made, as "'m' and 'M ' as 'M'".</summary>
    public List<string> Merges()
    {
        var merges = new List<string>();
        foreach (Level level in levels)
        {
            if (level.Spellings is null) continue;
            IEnumerable<string> others = level.Spellings.Keys.Where(spelling => spelling != level.Name).Order(StringComparer.Ordinal);
            merges.Add($"{Words.List(others.Select(spelling => $"'{Cell.Shorten(spelling)}'"), most: 4)} as '{Cell.Shorten(level.Name)}'");
        }
        return merges;
    }

    private readonly record struct Level(string Name, string First, long Uses, Dictionary<string, long>? Spellings);
}
