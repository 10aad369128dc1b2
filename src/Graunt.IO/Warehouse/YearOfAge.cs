using Graunt.Experience;

namespace Graunt.IO.Warehouse;

/// <summary>Calendar years or duration within one year of age: the whole value at the start, and when it steps.</summary>
internal sealed record Clock(string Whole, string Step);

/// <summary>The part of a spell inside one year of age, in SQL. Times are shares of that year.</summary>
/// <param name="Age">Age last birthday.</param>
/// <param name="Start">When the part starts.</param>
/// <param name="End">When it ends.</param>
/// <param name="LastMoment">A time just before the whole spell ends, which lies in exactly one of its pieces.</param>
/// <param name="Died">Whether the whole spell ends in death.</param>
internal abstract record YearOfAge(string Age, string Start, string End, string LastMoment, string Died)
{
    public static string Near { get; } = Sql.Real(SpellSplitter.Near);

    /// <summary>The clock by which cells are split along an axis.</summary>
    public abstract Clock Split(string axis);

    /// <summary>The clock by which a basis is read along an axis: from its value at entry, it advances with age.</summary>
    public abstract Clock Follow(string axis);

    /// <summary>The clock whose time is age plus an offset.</summary>
    protected Clock Offset(Query query, string name, string offset)
    {
        string whole = query.Let($"{name}_whole", $"floor({Age} + {Start} + {offset} + {Near})");
        return new Clock(whole, query.Let($"{name}_step", $"{whole} + 1 - {offset} - {Age}"));
    }
}
