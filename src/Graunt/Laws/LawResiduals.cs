using System.Runtime.CompilerServices;

namespace Graunt.Laws;

/// <summary>Actual and expected deaths at one age, for all lives or for one level of a factor.</summary>
/// <param name="Factor">The factor; null for all lives.</param>
/// <param name="Level">The level; null for all lives.</param>
/// <param name="Age">The age last birthday.</param>
/// <param name="Residual">The deaths.</param>
/// <param name="RelativeError">The standard error of the logarithm of the expected deaths; zero unless it was asked for.</param>
internal sealed record AgeResidual(string? Factor, string? Level, int Age, Residual Residual, double RelativeError);

/// <summary>Adds up exposure, deaths and expected deaths by age, overall and for each level of each factor in a fitted law.</summary>
internal sealed class LawResiduals
{
    private readonly LawLikelihood likelihood;
    private readonly double[] theta;
    private readonly Factor[] factors;
    private readonly int[] firstGroups;
    private readonly int firstAge, ages, width;

    private LawResiduals(LawSolution solution, bool withErrors)
    {
        (likelihood, theta) = (solution.Likelihood, solution.Maximum.Theta);
        factors = [.. solution.Structure.Design.Variables.Where(v => v.Levels is not null).Select(v =>
            likelihood.Data.Column(v.Name).AsFactor())];
        firstGroups = [.. factors.Select((_, index) => 1 + factors.Take(index).Sum(factor => factor.Levels.Count))];
        (double from, double to) = likelihood.Data.AgeSpan;
        (firstAge, ages, width) = ((int)from, (int)to - (int)from + 1, withErrors ? 3 + theta.Length : 3);
    }

    /// <summary>
    /// The residuals of every group and age with exposure. Given the scaled parameters' covariance, it finds their errors too.
    /// </summary>
    public static AgeResidual[] Of(LawSolution solution, Matrix? covariance, Execution execution)
    {
        var residuals = new LawResiduals(solution, covariance is not null);
        (string?, string?)[] groups = [(null, null), .. residuals.factors.SelectMany(factor =>
            factor.Levels.Select(level => ((string?)factor.Name, (string?)level)))];
        double[] totals = execution.Sum(solution.Likelihood.Data.Count, groups.Length * residuals.ages * residuals.width,
            solution.Likelihood.Kernel.IsStraight && covariance is null ? residuals.AddStraight : residuals.Add);
        var found = new List<AgeResidual>();
        for (int cell = 0; cell < groups.Length * residuals.ages; cell++)
        {
            ReadOnlySpan<double> sums = totals.AsSpan(cell * residuals.width, residuals.width);
            if (!(sums[0] > 0 && sums[2] > 0)) continue;
            (string? factor, string? level) = groups[cell / residuals.ages];
            double error = covariance is null ? 0 : Math.Sqrt(Math.Max(0, covariance.Quadratic(sums[3..]))) / sums[2];
            found.Add(new AgeResidual(factor, level, residuals.firstAge + (cell % residuals.ages),
                new Residual(sums[0], sums[1], sums[2]), error));
        }
        return [.. found];
    }

    /// <summary>The Poisson deviance of cells.</summary>
    public static double Deviance(LawSolution solution, Cells cells) => Math.Max(0, 2 * (Enumerable.Range(0, cells.Count)
        .Sum(row => cells.Dead[row] > 0 ? cells.Dead[row] * (Math.Log(cells.Dead[row] / cells.Exposed[row]) - 1) : 0)
            - solution.Maximum.Value));

    // Where log μ is straight, μ rises over a year by the slope times ∫μ, so a life's whole years need no exponential of their own.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddStraight(int start, int end, double[] totals)
    {
        var rows = new SpellBlock(likelihood.Structure.Channels);
        double[] exits = ((Lives)likelihood.Data).Exit;
        Span<int> groups = new int[factors.Length + 1];
        for (int first = start; first < end; first += SpellBlock.Capacity)
        {
            likelihood.Load(rows, first, Math.Min(end - first, SpellBlock.Capacity), theta);
            for (int row = 0; row < rows.Count; row++)
            {
                for (int factor = 0; factor < factors.Length; factor++)
                    groups[factor + 1] = (firstGroups[factor] + factors[factor].Codes[first + row]) * ages * width;
                (double level, double slope) = likelihood.Kernel.Line(rows, row);
                double from = rows.Age[row], exit = exits[first + row], rate = Math.Exp(level), wholeYear = LawHazard.RelativeExp(slope);
                if (!(from < exit)) continue;
                int age = (int)from;
                for (; from < exit; from = ++age)
                {
                    double years = (exit < age + 1 ? exit : age + 1) - from;
                    double expected = rate * (years == 1 ? wholeYear : years * LawHazard.RelativeExp(slope * years));
                    rate += slope * expected;
                    foreach (int group in groups)
                    {
                        totals[group + ((age - firstAge) * width)] += years;
                        totals[group + ((age - firstAge) * width) + 2] += expected;
                    }
                }
                foreach (int group in groups) totals[group + ((age - 1 - firstAge) * width) + 1] += rows.Deaths[row];
            }
        }
    }

    private void Add(int start, int end, double[] totals)
    {
        SpellBlock rows = new(likelihood.Structure.Channels), years = new(likelihood.Structure.Channels);
        double[] deaths = new double[SpellBlock.Capacity];
        int[] ageOf = new int[SpellBlock.Capacity];
        Lives? lives = likelihood.Data as Lives;
        for (int first = start; first < end; first += SpellBlock.Capacity)
        {
            likelihood.Load(rows, first, Math.Min(end - first, SpellBlock.Capacity), theta);
            for (int row = 0; row < rows.Count; row++)
            {
                double entry = rows.Age[row], exit = lives?.Exit[first + row] ?? entry + 1;
                for (double from = entry, to; from < exit; from = to)
                {
                    if (years.Count == SpellBlock.Capacity) Flush(years, first, deaths, ageOf, totals);
                    to = lives is null ? exit : Math.Min(exit, Math.Floor(from) + 1);
                    (ageOf[years.Count], deaths[years.Count]) = ((int)from - firstAge, to == exit ? rows.Deaths[row] : 0);
                    years.Exposure[years.Count] = lives is null ? rows.Exposure[row] : to - from;
                    years.AddPiece(rows, row, from - entry, to - from, deaths: 0);
                }
            }
            Flush(years, first, deaths, ageOf, totals);
        }
    }

    // With no deaths, the kernel's value is minus the expected deaths and its score minus their derivative.
    private void Flush(SpellBlock years, int firstRow, double[] deaths, int[] ageOf, double[] totals)
    {
        likelihood.Kernel.Evaluate(years, derivatives: width > 3);
        (double[] exposure, double[] values, int[] source) = (years.Exposure, years.Value, years.Source);
        for (int factor = -1; factor < factors.Length; factor++)
        {
            int[]? codes = factor < 0 ? null : factors[factor].Codes;
            for (int i = 0; i < years.Count; i++)
            {
                int row = firstRow + source[i], at = (((codes is null ? 0 : firstGroups[factor] + codes[row]) * ages) + ageOf[i]) * width;
                if (exposure[i] == 0) continue;
                totals[at] += exposure[i];
                totals[at + 1] += deaths[i];
                totals[at + 2] -= values[i];
                for (int term = 0; term < width - 3; term++)
                    totals[at + 3 + term] -= likelihood.Column(term, row, 1)[0] * years.Score[likelihood.Structure.Terms[term].Channel][i];
            }
        }
        years.Count = 0;
    }
}
