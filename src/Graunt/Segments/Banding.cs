using System.Globalization;
using Graunt.Laws;

namespace Graunt.Segments;

/// <summary>How much each level counts in the clustering.</summary>
public enum BandWeights
{
    /// <summary>All alike.</summary>
    Equal,

    /// <summary>By its deaths, so that the noise of a thin level does not earn it a band.</summary>
    Deaths,
}

/// <summary>The choices in banding a column.</summary>
public sealed record BandOptions
{
    /// <summary>The number of bands, at least 2; 3 by default.</summary>
    public int Bands { get; init; } = 3;

    /// <summary>For a number, the groups of about equal size that it is first cut into; 10 by default. A factor takes none.</summary>
    public int? Quantiles { get; init; }

    /// <summary>Whether a numeric column holds codes, which may be banded in any order.</summary>
    public bool AsFactor { get; init; }

    /// <summary>How much each level counts; equally by default.</summary>
    public BandWeights Weights { get; init; }

    /// <summary>Other covariates to allow for in the common law, such as sex.</summary>
    public Terms Terms { get; init; } = Terms.None;
}

/// <summary>Groups a factor with many levels, or an amount, into a few bands of similar mortality.</summary>
public static class Banding
{
    private const int UsualQuantiles = 10, FewDeaths = 10;

    /// <summary>The weight of a level without deaths, which joins a neighbour at once and does not move it.</summary>
    private const double Weightless = 1e-12;

    /// <summary>
    /// Fits one Gompertz law to all the data, finds each level's effect at that slope, and clusters the effects by Ward's method.
    /// Only neighbouring values of a number are joined. A level without deaths goes with the nearest, and has no say in the bands.
    /// </summary>
    /// <exception cref="InputException">The column is blank somewhere, or has fewer levels with deaths than there are bands.</exception>
    public static MortalityBands Find(MortalityData data, string column, BandOptions? options = null, Execution? execution = null)
    {
        (options, execution) = (options ?? new BandOptions(), execution ?? Execution.Default);
        Covariate covariate = data.CompleteColumn(column);
        if (options.Terms.Columns.Contains(covariate.Name, StringComparer.OrdinalIgnoreCase))
            throw new InputException($"{covariate.Name} is the column to band, so it cannot also be allowed for. Leave it out of --terms.");
        double[]? edges = covariate is NumericCovariate number && !options.AsFactor
            ? Edges(number, data, options.Quantiles ?? UsualQuantiles)
            : null;
        if (edges is null && options.Quantiles is not null)
            throw new InputException($"{covariate.Name} is banded as a factor, so it has no quantiles. Leave out --quantiles.");
        Factor levels = edges is null ? covariate.AsFactor() : Cut((NumericCovariate)covariate, edges);

        LawFit law = MortalityLaw.Gompertz.Fit(data, options.Terms, null, execution);
        Residual[] experience = Experience(data, levels, law.Basis, execution);
        // A level without deaths is placed as if it had one more death, actual and expected.
        double[] effects = Array.ConvertAll(experience, e => e.Deaths > 0 ? Math.Log(e.Deaths / e.Expected) : -Math.Log(1 + e.Expected));
        double[] known = [.. effects.Where((_, level) => experience[level].Deaths > 0)];
        if (options.Bands < 2 || options.Bands > known.Length)
        {
            throw new InputException($"{covariate.Name} has {Words.Count(known.Length, edges is null ? "level" : "group")} with deaths, "
                + $"which cannot make {Words.Count(options.Bands, "band")}. Ask for at least 2 bands, and no more than that number.");
        }
        double mean = known.Average(), deviation = Math.Sqrt(known.Sum(effect => (effect - mean) * (effect - mean)) / (known.Length - 1));
        double[] standardised = Array.ConvertAll(effects, effect => deviation > 0 ? (effect - mean) / deviation : 0);

        int[] order = [.. Enumerable.Range(0, effects.Length).OrderBy(level => edges is null ? effects[level] : level)];
        double usualDeaths = data.TotalDeaths / known.Length;
        double[] weights = Array.ConvertAll(experience, e =>
            e.Deaths == 0 ? Weightless : options.Weights == BandWeights.Deaths ? e.Deaths / usualDeaths : 1);
        Merge[] merges = Ward.Cluster(standardised.Take(order), weights.Take(order));
        int[][] bands = Array.ConvertAll(Ward.Cut(merges, options.Bands), run => order[run]);
        string[] arguments = edges is null
            ? [.. bands.Select(band => string.Join("|", band.Order().Select(level => TermVariable.Quote(levels.Levels[level]))))]
            : [.. bands[1..].Select(band => Words.Exact(edges[band[0] - 1]))];
        Residual[] totals = Array.ConvertAll(bands, band => experience.Take(band).Aggregate((sum, level) => sum.Plus(level)));
        return new MortalityBands
        {
            Term = new TermVariable(covariate.Name, edges is null ? "group" : "cut", arguments).ToString(),
            Bands = [.. bands.Select((band, b) =>
                new MortalityBand(b + 1, edges is null ? arguments[b] : Label(edges, band[0], band[^1]), totals[b], Effect(totals[b])))],
            Levels = [.. bands.SelectMany((band, b) => band.Select(level => new BandedLevel(
                levels.Levels[level], b + 1, experience[level], Effect(experience[level]),
                experience[level].Deaths > 0 ? standardised[level] : null)))],
            Warnings = [.. law.Warnings.Where(warning => warning.Code != "poor-fit"), .. Warnings(levels, experience, options.Weights)],
            Column = covariate.Name,
            Slope = law["age"].Value,
            Merges = merges,
            Provenance = data.Provenance,
        };
    }

    private static Estimate? Effect(Residual experience) =>
        experience.Deaths > 0 ? Estimate.Normal(Math.Log(experience.Deaths / experience.Expected), 1 / Math.Sqrt(experience.Deaths)) : null;

    private static IEnumerable<Warning> Warnings(Factor levels, Residual[] experience, BandWeights weights)
    {
        if (levels.Levels.Where((_, level) => experience[level].Deaths == 0).ToArray() is [_, ..] empty)
        {
            yield return new Warning("no-deaths", $"There are no deaths where {levels.Name} is {Words.List(empty, "or")}, so the band "
                + "given there is little more than a guess.");
        }
        string[] thin = [.. levels.Levels.Where((_, level) => experience[level].Deaths is > 0 and < FewDeaths)];
        if (weights == BandWeights.Equal && thin.Length > 0)
        {
            yield return new Warning("thin-levels",
                $"There are fewer than {FewDeaths} deaths where {levels.Name} is {Words.List(thin, "or")}, so noise may "
                + "shape the bands. --weights deaths gives such levels less say.");
        }
    }

    private static Residual[] Experience(MortalityData data, Factor levels, Basis law, Execution execution)
    {
        if (law.Axes != BasisAxes.None)
            throw new InputException("Banding allows only for age and for terms that stay fixed. Leave year and duration out of --terms.");
        (Profile[] profiles, int[] profileOfRow) = Profiles.Of(data, law);
        Hazard[] hazards = Array.ConvertAll(profiles, profile => law.Follow(profile, law.Start(law.FirstAge)));
        var totals = new Residual[levels.Levels.Count];
        for (int row = 0; row < data.Count; row++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            Hazard hazard = hazards[profileOfRow[row]];
            double years = YearsAtRisk(data, row);
            double expected = data is Lives lives
                ? hazard.Cumulative(lives.Entry[row], lives.Exit[row])
                : years * hazard.Rate(((Cells)data).Age[row] + 0.5);
            totals[levels.Codes[row]] = totals[levels.Codes[row]].Plus(new Residual(years, data.DeathsIn(row), expected));
        }
        return totals;
    }

    private static double YearsAtRisk(MortalityData data, int row) =>
        data is Lives lives ? lives.Exit[row] - lives.Entry[row] : ((Cells)data).Exposed[row];

    // Quantiles of the lives, or of the cells' exposure, rounded to as few digits from three up as keep the groups apart and none empty.
    private static double[] Edges(NumericCovariate column, MortalityData data, int groups)
    {
        if (groups is < 2 or > 1000) throw new InputException($"--quantiles must be from 2 to 1,000, not {groups}.");
        double[] values = [.. column.Values], weights = data is Cells cells ? [.. cells.Exposed] : Columns.Ones(data.Count);
        Array.Sort(values, weights);
        if (values.Distinct().Take(groups + 1).ToArray() is var distinct && distinct.Length <= groups) return distinct[1..];

        var edges = new List<double>();
        double total = weights.Sum(), passed = 0;
        for (int row = 0, reached = 0; row < values.Length; passed += weights[row++])
        {
            int group = Math.Min((int)(passed * groups / total), groups - 1);
            if (group == reached || values[row] == values[row - 1]) continue;
            edges.Add(values[row]);
            reached = group;
        }
        for (int digits = 3; digits < 15; digits++)
        {
            double[] rounded = [.. edges.Select(edge => double.Parse(Words.Number(edge, digits), CultureInfo.InvariantCulture))];
            if (Cut(column, rounded).Codes.Distinct().Count() == edges.Count + 1) return rounded;
        }
        return [.. edges];
    }

    private static Factor Cut(NumericCovariate column, double[] edges) => new(column.Name,
        [.. Enumerable.Range(0, edges.Length + 1).Select(group => Label(edges, group, group))],
        Array.ConvertAll(column.Values, value => Array.BinarySearch(edges, value) is var found && found >= 0 ? found + 1 : ~found));

    // The range of some consecutive groups, as a cut term names it.
    private static string Label(double[] edges, int first, int last) =>
        edges.Length == 0 ? "all"
        : first == 0 ? $"<{Words.Exact(edges[last])}"
        : last == edges.Length ? $"{Words.Exact(edges[first - 1])}+"
        : $"{Words.Exact(edges[first - 1])}-{Words.Exact(edges[last])}";
}
