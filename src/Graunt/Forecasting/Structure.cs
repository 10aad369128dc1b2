namespace Graunt.Forecasting;

/// <summary>The axes that an effect varies along.</summary>
[Flags]
internal enum Axis
{
    None = 0,
    Age = 1,
    Duration = 2,
    Year = 4,
    Cohort = 8,
    Time = Year | Cohort,
}

/// <summary>A free vector with a value for each combination of its axes, such as b(age).</summary>
internal sealed record Effect(string Name, Axis Axes, int Term)
{
    /// <summary>Whether it moves with time, and so has to be forecast.</summary>
    public bool IsIndex => (Axes & Axis.Time) != 0;

    public bool Has(Axis axis) => (Axes & axis) != 0;
}

/// <summary>A product of effects, times a fixed polynomial in age if <paramref name="AgeDegree"/> is not 0. An index comes last.</summary>
internal sealed record Product(int[] Effects, int AgeDegree)
{
    public bool IsLinear => Effects.Length == 1;

    public bool IsAdditive => IsLinear && AgeDegree == 0;
}

/// <summary>
/// The form of the log rate in a model of the Lee-Carter family: a sum of terms in <c>age</c>, <c>duration</c>, <c>year</c> and
/// <c>cohort</c>, where <c>:</c> joins axes into one free vector and <c>*</c> multiplies free vectors.
/// </summary>
public sealed class Structure
{
    internal static readonly string[] AgePolynomials = ["linear(age)", "quadratic(age)"];

    /// <summary>The terms are in the order in which they take up what several of them could explain.</summary>
    internal Structure(Effect[] effects, Product[] terms)
    {
        (Effects, Terms) = (effects, terms);
        foreach (Effect effect in effects) Axes |= effect.Has(Axis.Cohort) ? Axis.Age | Axis.Year : effect.Axes;
        foreach (Product term in terms) Axes |= term.AgeDegree > 0 ? Axis.Age : Axis.None;
    }

    /// <summary>Lee and Carter's model, <c>age + age*year</c>.</summary>
    public static Structure Classic => Parse("classic");

    /// <summary>The short names that <see cref="Parse"/> takes, with what they stand for.</summary>
    public static IReadOnlyDictionary<string, string> ShortNames { get; } = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase)
    {
        ["classic"] = "age + age*year",
        ["two-factor"] = "age + age*year + age*year",
        ["apc"] = "age + year + cohort",
        ["cbd"] = "year + linear(age)*year",
        ["renshaw-haberman"] = "age + cohort + age*year",
        ["duration-shift"] = "age + duration + age*year",
        ["duration-by-age"] = "age:duration + age*year",
        ["duration-index"] = "age + age*year + duration*year",
        ["duration-trend"] = "age:duration + age*duration*year",
    }.AsReadOnly();

    /// <summary>The log rate with its vectors named, as in <c>a(age) + b(age)·k(year)</c>.</summary>
    public string Formula => Write("·", effect => $"{effect.Name}({string.Join(", ", Names(effect.Axes))})");

    internal Effect[] Effects { get; }

    internal Product[] Terms { get; }

    /// <summary>Those of age, duration and year that the rate depends on.</summary>
    internal Axis Axes { get; }

    internal bool IsClassic => ToString() == ShortNames["classic"];

    internal bool IsLinear => Effects.Length == Terms.Length;

    /// <summary>Reads a short name or a sum of terms. A term that another makes redundant is refused.</summary>
    public static Structure Parse(string text) => StructureParser.Parse(ShortNames.GetValueOrDefault(text.Trim(), text));

    /// <summary>The sum of terms in a standard order, which <see cref="Parse"/> reads back.</summary>
    public override string ToString() => Write("*", effect => string.Join(':', Names(effect.Axes)));

    internal static string[] Names(Axis axes) =>
        Array.FindAll(StructureParser.AxisNames, name => (axes & StructureParser.AxisOf(name)) != 0);

    internal bool Uses(Axis axis) => (Axes & axis) != 0;

    private string Write(string times, Func<Effect, string> spell) => string.Join(" + ", Terms.Select(term =>
    {
        List<string> factors = term.AgeDegree > 0 ? [AgePolynomials[term.AgeDegree - 1]] : [];
        foreach (int effect in term.Effects) factors.Add(spell(Effects[effect]));
        return string.Join(times, factors);
    }));
}
