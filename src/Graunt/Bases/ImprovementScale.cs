namespace Graunt.Bases;

/// <summary>
/// Yearly rates of mortality improvement by age, and perhaps by calendar year: qx in a year is qx in the year before times 1 less the
/// rate. A negative rate is a worsening.
/// </summary>
public sealed class ImprovementScale
{
    private readonly double[][] rates;

    private ImprovementScale(string name, int firstAge, int? firstYear, double[][] rates)
    {
        if (rates.Length == 0 || rates[0].Length == 0) throw new InputException($"{name} has no rates of improvement.");
        for (int i = 0; i < rates.Length; i++)
        {
            if (rates[i].Length != rates[0].Length)
                throw new InputException($"{name} does not give the same years at age {firstAge + i} as at {firstAge}.");
            foreach (double rate in rates[i].Where(rate => !(Math.Abs(rate) < 1)))
            {
                throw new InputException($"{name}: {Words.Exact(rate)} at age {firstAge + i} is not a rate of improvement. "
                    + "Write 1.5% as 0.015.");
            }
        }
        (Name, FirstAge, FirstYear, this.rates) = (name, firstAge, firstYear, rates);
    }

    /// <summary>The scale's name in reports.</summary>
    public string Name { get; }

    /// <summary>The first age with a rate of its own.</summary>
    public int FirstAge { get; }

    /// <summary>The last age with a rate of its own.</summary>
    public int LastAge => FirstAge + rates.Length - 1;

    /// <summary>The first year with rates of its own; null for a scale by age alone.</summary>
    public int? FirstYear { get; }

    /// <summary>The last year with rates of its own; null for a scale by age alone.</summary>
    public int? LastYear => FirstYear + rates[0].Length - 1;

    /// <summary>The file that the scale was read from; none for a scale built in memory.</summary>
    public IReadOnlyList<InputFile> Inputs { get; internal set; } = [];

    /// <summary>What reading the scale found.</summary>
    public IReadOnlyList<Warning> Warnings { get; internal set; } = [];

    /// <summary>A scale with one rate for each age, the same in every year.</summary>
    public static ImprovementScale ByAge(int firstAge, IEnumerable<double> rates, string name = "Scale") =>
        new(name, firstAge, null, [.. rates.Select(rate => new[] { rate })]);

    /// <summary>A scale with a row for each age, holding a rate for each calendar year from <paramref name="firstYear"/>.</summary>
    public static ImprovementScale ByAgeAndYear(int firstAge, int firstYear,
        IEnumerable<IEnumerable<double>> rates, string name = "Scale") =>
        new(name, firstAge, firstYear, [.. rates.Select(row => row.ToArray())]);

    /// <summary>
    /// The improvement from the year before to <paramref name="year"/>. Outside the scale, the nearest age and year apply.
    /// </summary>
    public double Rate(int age, int year) =>
        rates[Math.Clamp(age, FirstAge, LastAge) - FirstAge][FirstYear is { } first ? Math.Clamp(year, first, LastYear!.Value) - first : 0];
}
