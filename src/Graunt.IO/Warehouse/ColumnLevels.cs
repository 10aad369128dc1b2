using System.Text;
using Graunt.IO.Reading;
using Graunt.IO.Text;

namespace Graunt.IO.Warehouse;

/// <summary>
/// The different values of a column, and what each means. They are judged here, by the rules for files, and the server is then given
/// plain lists of the values as it stores them.
/// </summary>
internal sealed class ColumnLevels
{
    private readonly Dictionary<string, int> rowOfHex = [];
    private readonly List<byte[]> stored = [];
    private readonly List<Warning> warnings = [];

    /// <summary>A row for each stored value.</summary>
    private readonly Covariate values;

    public ColumnLevels(Connection connection, TableSchema schema, string name, TableColumn column)
    {
        (Name, Column) = (name, column);
        var query = new Query(schema);
        string text = query.Let("value", column.Text);
        List<string?[]> rows = connection.Select(query.Select([$"hex({text})", "count()"], groups: [text], limit: Limits.Levels + 1));
        if (rows.Count > Limits.Levels)
        {
            throw new InputException($"{name} has more than {Words.Count(Limits.Levels)} different values in {schema.Name}, too many "
                + "for cells. Leave it out, or round or band it in a view on the server.");
        }
        foreach (string?[] row in rows)
        {
            rowOfHex[row[0]!] = stored.Count;
            stored.Add(Convert.FromHexString(row[0]!));
        }
        values = Judge([.. stored.Select(bytes => Cell.Decode(bytes))], [.. rows.Select(row => Connection.Count(row[1]))]);
    }

    public string Name { get; }

    public TableColumn Column { get; }

    public IReadOnlyList<Warning> Warnings => warnings;

    public Factor Factor => field ??= values.AsFactor();

    /// <summary>The SQL condition that a row's level is one of some; a blank is null.</summary>
    public string Is(Func<string?, bool> wanted) => Sql.In(Column.Text, stored.Where((_, row) => wanted(Factor.Text(row))));

    /// <summary>The SQL condition that a row has one of the values that a user typed.</summary>
    public string Matches(IEnumerable<string> typed) =>
        Is(typed.Select(value => value.Length == 0 ? null : Factor.Levels[Factor.Find(Name, Factor.Levels, value)]).ToHashSet().Contains);

    /// <summary>The covariate of cells with some stored values, given in hexadecimal; null if one was not there before.</summary>
    public Covariate? Of(IEnumerable<string> hex)
    {
        int[] rows = [.. hex.Select(value => rowOfHex.GetValueOrDefault(value, -1))];
        return rows.Contains(-1) ? null : values.Take(rows);
    }

    private Covariate Judge(string[] spellings, long[] uses)
    {
        string[] tidy = Array.ConvertAll(spellings, Cell.Tidy);
        double[] numbers = Array.ConvertAll(tidy, text => NumericCovariate.TryParse(text, out double number) ? number : double.NaN);
        int[] words = Rows.Where(tidy.Length, row => double.IsNaN(numbers[row]) && !Cell.IsBlank(tidy[row]));
        bool codes = tidy.Any(text => NumberText.IsCode(Encoding.UTF8.GetBytes(text)));
        if (words.Length == 0 && !codes) return NumericCovariate.Wrap(Name, numbers);
        if (!codes && uses.Where((_, row) => !double.IsNaN(numbers[row])).Sum() > words.Sum(row => uses[row]))
        {
            warnings.Add(new Warning("numbers-and-text", $"{Name} is mostly numbers, but '{Cell.Shorten(tidy[words[0]])}' is not one, "
                + "so the column is read as a factor. If that is a slip, correct it."));
        }

        var table = new LevelTable(keepsCase: false);
        int[] levels = [.. spellings.Select((spelling, row) => table.Add(spelling, (int)Math.Min(uses[row], int.MaxValue)))];
        (string[] names, int[] ranks) = table.Settle([.. Enumerable.Repeat(true, table.Count)]);
        if (table.Merges() is { Count: > 0 } merges)
        {
            warnings.Add(new Warning("levels-merged",
                $"Spellings of {Name} that differ only in case or spaces are merged: {Words.List(merges, most: 6)}."));
        }
        return new Factor(Name, names, Array.ConvertAll(levels, level => level == Factor.Blank ? level : ranks[level]));
    }
}
