namespace Graunt.Tests.Laws;

/// <summary>Lives drawn by thinning from a rate written as a plain formula, so that they owe nothing to the code under test.</summary>
internal static class SimulatedLives
{
    /// <summary>Lives entering at 55 to 90 in 2000 to 2010 and watched for up to 12 years, with a sex, an area and a score.</summary>
    public static Lives From(Func<Life, double, double> rate, int count, int seed, double highestRate = 3)
    {
        var random = new Random(seed);
        var lives = new Life[count];
        double[] exits = new double[count];
        bool[] died = new bool[count];
        for (int row = 0; row < count; row++)
        {
            Life life = lives[row] = new Life(55 + (35 * random.NextDouble()), 2000 + (10 * random.NextDouble()), random.Next(2) == 0,
                random.Next(3), random.NextDouble());
            double end = life.EntryAge + 2 + (10 * random.NextDouble()), age = life.EntryAge;
            while (!died[row] && (age -= Math.Log(1 - random.NextDouble()) / highestRate) < end)
                died[row] = random.NextDouble() * highestRate < rate(life, age);
            exits[row] = Math.Min(age, end);
        }
        Covariate[] covariates = [new Factor("sex", lives.Select(l => l.Male ? "M" : "F")),
            new Factor("area", lives.Select(l => "G" + l.Area)), new NumericCovariate("score", lives.Select(l => l.Score))];
        return new Lives([.. lives.Select(l => l.EntryAge)], exits, died, covariates, Provenance.None,
            entryYears: [.. lives.Select(l => l.EntryYear)]);
    }

    public static Lives Gompertz(int count, int seed) =>
        From((life, age) => Math.Exp(-11 + (0.1 * age) + (life.Male ? 0.4 : 0)), count, seed);

    /// <summary>Cells at ages 40 to 109 whose deaths are exactly those expected at the middle of the year.</summary>
    public static Cells ExactCells(Func<double, double> rate)
    {
        double[] ages = [.. Enumerable.Range(40, 70).Select(age => (double)age)];
        return Cells.From(ages, ages.Select(age => 1e4 * rate(age + 0.5)), ages.Select(_ => 1e4));
    }

    public static Lives With(this Lives lives, params Covariate[] more) =>
        Lives.FromAges(lives.Entry, lives.Exit, lives.Dead, [.. lives.Covariates, .. more]);

    internal sealed record Life(double EntryAge, double EntryYear, bool Male, int Area, double Score);
}
