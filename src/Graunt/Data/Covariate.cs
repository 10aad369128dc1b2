namespace Graunt.Data;

/// <summary>A named column that describes each row: a <see cref="Factor"/> or a <see cref="NumericCovariate"/>.</summary>
public abstract class Covariate
{
    private protected Covariate(string name) => Name = name;

    /// <summary>The column's name. Names are matched without regard to case.</summary>
    public string Name { get; }

    /// <summary>The number of rows.</summary>
    public abstract int Count { get; }

    /// <summary>The value in a row as text, or null where it is blank.</summary>
    public abstract string? Text(int row);

    internal abstract bool HasBlanks { get; }

    internal abstract bool IsBlank(int row);

    /// <summary>The same column as levels; numbers keep their numeric order.</summary>
    internal abstract Factor AsFactor();

    internal abstract Covariate Take(int[] rows);
}

/// <summary>A covariate with named levels, such as sex or area.</summary>
public sealed class Factor : Covariate
{
    internal const int Blank = -1;

    /// <summary>A factor from each row's level. Null or empty text is blank.</summary>
    public Factor(string name, IEnumerable<string?> values) : base(name)
    {
        string?[] all = [.. values];
        string[] levels = [.. all.OfType<string>().Where(v => v.Length > 0).Distinct().Order(StringComparer.Ordinal)];
        Dictionary<string, int> codes = levels.Index().ToDictionary(l => l.Item, l => l.Index);
        Levels = levels;
        Codes = Array.ConvertAll(all, v => string.IsNullOrEmpty(v) ? Blank : codes[v]);
    }

    /// <summary>Takes over the arrays. The levels must be in order, and each must occur.</summary>
    internal Factor(string name, IReadOnlyList<string> levels, int[] codes) : base(name) => (Levels, Codes) = (levels, codes);

    /// <summary>The levels that occur, in ordinal order (numeric order if they came from numbers).</summary>
    public IReadOnlyList<string> Levels { get; }

    /// <inheritdoc/>
    public override int Count => Codes.Length;

    /// <summary>Each row's index in <see cref="Levels"/>, or <see cref="Blank"/>.</summary>
    internal int[] Codes { get; }

    /// <inheritdoc/>
    public override string? Text(int row) => Codes[row] == Blank ? null : Levels[Codes[row]];

    /// <summary>A factor from codes into levels of which some may not occur. It takes over, and may rewrite, the codes.</summary>
    internal static Factor Compact(string name, IReadOnlyList<string> levels, int[] codes)
    {
        var occurs = new bool[levels.Count];
        foreach (int code in codes)
        {
            if (code != Blank) occurs[code] = true;
        }
        if (Array.IndexOf(occurs, false) < 0) return new Factor(name, levels, codes);
        var kept = new List<string>();
        var recode = new int[levels.Count];
        for (int level = 0; level < levels.Count; level++)
        {
            recode[level] = kept.Count;
            if (occurs[level]) kept.Add(levels[level]);
        }
        for (int row = 0; row < codes.Length; row++) codes[row] = codes[row] == Blank ? Blank : recode[codes[row]];
        return new Factor(name, kept, codes);
    }

    /// <summary>The index of a level as a user typed it: exactly, else ignoring case and spaces, else as the same number; or -1.</summary>
    internal static int Match(IReadOnlyList<string> levels, string typed)
    {
        for (int level = 0; level < levels.Count; level++)
        {
            if (levels[level] == typed) return level;
        }
        for (int level = 0; level < levels.Count; level++)
        {
            if (levels[level].Equals(typed.Trim(), StringComparison.OrdinalIgnoreCase)) return level;
        }
        if (!NumericCovariate.TryParse(typed, out double number)) return -1;
        for (int level = 0; level < levels.Count; level++)
        {
            if (NumericCovariate.TryParse(levels[level], out double other) && other == number) return level;
        }
        return -1;
    }

    /// <summary>As <see cref="Match"/>, but an unknown level is refused with a suggestion.</summary>
    internal static int Find(string name, IReadOnlyList<string> levels, string typed) =>
        Match(levels, typed) is >= 0 and int level
            ? level
            : throw new InputException(
                $"{name} has no level '{typed}'.{Words.Suggest(typed, levels)} Its levels are {Words.List(levels)}.");

    internal override bool HasBlanks => Codes.AsSpan().Contains(Blank);

    internal override bool IsBlank(int row) => Codes[row] == Blank;

    internal override Factor AsFactor() => this;

    internal override Covariate Take(int[] rows) => Compact(Name, Levels, Codes.Take(rows));
}

/// <summary>A covariate measured as a number, such as a pension amount.</summary>
public sealed class NumericCovariate : Covariate
{
    /// <summary>A covariate from each row's value. NaN is blank.</summary>
    public NumericCovariate(string name, IEnumerable<double> values) : base(name)
    {
        Values = [.. values];
        int infinite = Array.FindIndex(Values, double.IsInfinity);
        if (infinite >= 0) throw new InputException($"Row {infinite + 1}: {name} is infinite. Give a number, or NaN for a blank.");
    }

    private NumericCovariate(double[] values, string name) : base(name) => Values = values;

    /// <inheritdoc/>
    public override int Count => Values.Length;

    /// <summary>Each row's value; NaN where it is blank.</summary>
    internal double[] Values { get; }

    /// <summary>The value in a row, or null where it is blank.</summary>
    public double? this[int row] => IsBlank(row) ? null : Values[row];

    /// <inheritdoc/>
    public override string? Text(int row) => IsBlank(row) ? null : Words.Exact(Values[row]);

    /// <summary>Takes over the array without copying it.</summary>
    internal static NumericCovariate Wrap(string name, double[] values) => new(values, name);

    internal static bool TryParse(string text, out double number) =>
        double.TryParse(text, System.Globalization.NumberStyles.Float, System.Globalization.CultureInfo.InvariantCulture, out number)
        && double.IsFinite(number);

    // The values are finite or NaN, so only a blank makes the sum of their squares NaN.
    internal override bool HasBlanks => double.IsNaN(Vectors.Dot(Values, Values));

    internal override bool IsBlank(int row) => double.IsNaN(Values[row]);

    internal override Factor AsFactor()
    {
        double[] distinct = [.. Values.Where(v => !double.IsNaN(v)).Distinct().Order()];
        int[] codes = Array.ConvertAll(Values, v => double.IsNaN(v) ? Factor.Blank : Array.BinarySearch(distinct, v));
        return new Factor(Name, Array.ConvertAll(distinct, Words.Exact), codes);
    }

    internal override Covariate Take(int[] rows) => Wrap(Name, Values.Take(rows));
}
