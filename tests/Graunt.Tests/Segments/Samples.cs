namespace Graunt.Tests.Segments;

/// <summary>Data for the tests of this folder.</summary>
internal static class Samples
{
    /// <summary>A Makeham table from age 20 to 119.</summary>
    public static RateTable Standard { get; } = RateTable.FromRates(20, Enumerable.Range(20, 100)
        .Select(age => 0.00022 + (2.7e-6 * Math.Pow(1.124, age + 0.5))));

    /// <summary>
    /// 300 spells made by arithmetic, so that R can make the same ones: late entry, and ties at every half year.
    /// The figures credited to R are from survival's coxph, cox.zph and survfit on them.
    /// </summary>
    public static Lives Patterned(bool lateEntry = true, IEnumerable<int>? order = null)
    {
        int[] rows = [.. order ?? Enumerable.Range(0, 300)];
        return Lives.FromAges(rows.Select(i => lateEntry ? Entry(i) : 0),
            rows.Select(i => Entry(i) + ((1 + (i * 53 % (29 - (8 * (i % 2))))) / 2.0)),
            rows.Select(i => i * 17 % 13 < 6 + (i % 3)),
            new Factor("sex", rows.Select(i => i % 2 == 1 ? "M" : "F")),
            new NumericCovariate("score", rows.Select(i => i * 37 % 11 / 10.0)),
            new Factor("area", rows.Select(i => "ABC"[i % 3].ToString())),
            new NumericCovariate("id", rows.Select(i => (double)(i % 70))));

        static double Entry(int i) => 60 + (i * 7 % 20 / 2.0);
    }

    /// <summary>Spells, each with its value of a number x.</summary>
    public static Lives Spells(params (double Entry, double Exit, bool Died, double X)[] spells) =>
        Lives.FromAges(spells.Select(s => s.Entry), spells.Select(s => s.Exit), spells.Select(s => s.Died),
            new NumericCovariate("x", spells.Select(s => s.X)));

    /// <summary>
    /// Lives entering at 60 to 80 and watched for 10 years, with the force e^(0.1·age − 10.5) for women. Men's is multiplied by a ratio,
    /// and an excess is added to it.
    /// </summary>
    public static Lives Simulated(int count, int seed, double ratio = 1, double excess = 0)
    {
        var random = new Random(seed);
        double[] entry = new double[count], exit = new double[count];
        bool[] died = new bool[count];
        for (int row = 0; row < count; row++)
        {
            bool male = row % 2 == 1;
            entry[row] = 60 + (20 * random.NextDouble());
            double lifetime = Math.Log(1 + (0.1 * Exponential() / (Women(entry[row]) * (male ? ratio : 1)))) / 0.1;
            if (male && excess > 0) lifetime = Math.Min(lifetime, Exponential() / excess);
            (exit[row], died[row]) = (entry[row] + Math.Min(lifetime, 10), lifetime < 10);
        }
        return Lives.FromAges(entry, exit, died, new Factor("sex", Enumerable.Range(0, count).Select(row => row % 2 == 1 ? "M" : "F")));

        double Exponential() => -Math.Log(1 - random.NextDouble());
    }

    public static double Women(double age) => Math.Exp((0.1 * age) - 10.5);

    /// <summary>Cells at ages 60 to 89 for some areas, whose deaths are exactly the exposure times a rate.</summary>
    public static Cells Exact(params (string Area, double Exposure, Func<int, double> Rate)[] areas)
    {
        var cells = areas.SelectMany(area => Enumerable.Range(60, 30)
            .Select(age => (area.Area, Age: age, area.Exposure, Rate: area.Rate(age)))).ToArray();
        return Cells.From(cells.Select(c => (double)c.Age), cells.Select(c => c.Exposure * c.Rate), cells.Select(c => c.Exposure),
            [new Factor("area", cells.Select(c => c.Area))]);
    }

    /// <summary>The force of a Brass table on <see cref="Standard"/>.</summary>
    public static double BrassRate(int age, double intercept, double slope) =>
        Math.Log(1 + Math.Exp(intercept + (slope * Math.Log(Math.Exp(Standard.Rate(age)) - 1))));

    /// <summary>The deviation over draws of the integral of a profile's force between two ages.</summary>
    public static double DeviationOfIntegral(Basis basis, Profile profile, double from, double to, int draws) => Estimate.FromDraws(0,
        Enumerable.Range(0, draws).Select(i => Integral(basis.Draw(1, i), profile, from, to)).ToArray()).StandardError!.Value;

    public static double Integral(Basis basis, Profile profile, double from, double to) => basis.Follow(profile, basis.Start(from))
        .Cumulative(from, to);

    public static void Close(double expected, double? actual, double relative) =>
        Assert.Equal(expected, actual!.Value, relative * Math.Abs(expected));

    public static string[] Codes(this IEnumerable<Warning> warnings) => [.. warnings.Select(warning => warning.Code)];
}
