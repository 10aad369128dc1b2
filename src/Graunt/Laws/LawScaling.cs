namespace Graunt.Laws;

/// <summary>
/// Centres and scales a law's covariates and time functions for some data, so that the user never has to. A centre is taken off only where
/// other parameters can absorb it, so the model stays the same and <see cref="ToUser"/> maps its parameters back exactly.
/// </summary>
internal sealed class LawScaling
{
    private readonly LawStructure structure;
    private readonly double[] centres, scales;

    public LawScaling(LawStructure structure, MortalityData data, Execution execution)
    {
        this.structure = structure;
        int count = structure.LinearTerms;
        (centres, scales, Columns) = (new double[count], new double[count], new double[]?[count]);
        Array.Fill(scales, 1);
        execution.For(count, term =>
        {
            if (structure.Terms[term].Column is not { } column) return;
            double[] values = Columns[term] = column.Values(data);
            if (column.Parts.All(part => part is LevelPart or BandPart || part.Axis is not null)) return;
            (centres[term], scales[term]) = Spread(values, centred: Constant(structure.Terms[term].Channel) is not null);
            foreach (ref double value in values.AsSpan()) value = Scaled(term, value);
        });
        Functions = [.. structure.Functions.Select((function, channel) => Standardise(function, channel, data))];
    }

    /// <summary>The time functions, centred and scaled.</summary>
    public TimeFunction[] Functions { get; }

    /// <summary>For each parameter of η, its scaled covariate over the rows; null where that is 1.</summary>
    public double[]?[] Columns { get; }

    /// <summary>A parameter's scaled covariate, from its value on the user's scale.</summary>
    public double Scaled(int term, double value) => (value - centres[term]) / scales[term];

    /// <summary>
    /// The matrix that takes scaled parameters to the user's. Those past η, up to <paramref name="size"/>, are left as they are.
    /// </summary>
    public Matrix ToUser(int size)
    {
        // θ·(x - m)(g - c)/(s·scale) gives x·g its coefficient, and the terms in g, x and 1 the rest.
        Matrix map = Matrix.Identity(size);
        for (int term = 0; term < structure.LinearTerms; term++)
        {
            (_, int channel, DesignColumn? column) = structure.Terms[term];
            double factor = map[term, term] = 1 / (scales[term] * Functions[channel].Scale), centre = Functions[channel].Centre;
            if (centres[term] != 0) map[Constant(channel)!.Value, term] -= centres[term] * factor;
            if (centre == 0) continue;
            foreach (int level in Level(column)) map[level, term] -= centre * factor;
            foreach (int level in Level(null)) map[level, term] += centres[term] * centre * factor;
        }
        return map;
    }

    /// <summary>
    /// The parameters that, raised together, add a covariate (or 1, for null) to η at every age; none if the model cannot.
    /// </summary>
    public int[] Level(DesignColumn? column)
    {
        if (structure.Law.Curve == AgeCurve.Hermite) return column is null ? [0, 2] : [];
        return Rows.Where(structure.LinearTerms, term =>
            structure.Terms[term].Channel == 0 && Fixed(structure.Terms[term].Column) == Fixed(column));

        static string Fixed(DesignColumn? column) =>
            string.Join(":", column?.Parts.Where(p => p.Axis is null).Select(p => p is LevelPart level
                ? $"{p.Variable}={string.Join("|", level.Levels)}" : p.ToString()).Order() ?? Enumerable.Empty<string>());
    }

    private int? Constant(int channel) =>
        Rows.Where(structure.LinearTerms, term =>
            structure.Terms[term] is { Column: null } found && found.Channel == channel) is [int first, ..] ? first : null;

    private TimeFunction Standardise(TimeFunction function, int channel, MortalityData data)
    {
        if (function.Slopes.Length == 0 && function.Shape is not (AgeShape.Logarithm or AgeShape.HermiteSlope)) return function;
        var spells = new SpellSource(data, structure.Design.Axes);
        int size = Math.Min(data.Count, 2000);
        var values = new double[2 * size];
        for (int i = 0; i < size; i++)
        {
            (double age, double length, double duration, double year) = spells[(int)((long)i * data.Count / size)];
            values[2 * i] = function.At(age + (length / 4), duration + (length / 4), year + (length / 4));
            values[(2 * i) + 1] = function.At(age + (3 * length / 4), duration + (3 * length / 4), year + (3 * length / 4));
        }
        bool centred = structure.Terms.Take(structure.LinearTerms).All(term => term.Channel != channel || Level(term.Column).Length > 0);
        (double centre, double scale) = Spread(values, centred);
        return function with { Centre = centre, Scale = scale };
    }

    // A column that does not vary is centred to exact zeros, so that rounding cannot pass for information.
    private static (double Centre, double Scale) Spread(double[] values, bool centred)
    {
        double first = values.FirstOrDefault(double.IsFinite), sum = 0, squares = 0;
        int count = 0;
        foreach (double value in values)
        {
            if (double.IsFinite(value)) (sum, count) = (sum + (value - first), count + 1);
        }
        double centre = centred && count > 0 ? first + (sum / count) : 0;
        foreach (double value in values)
        {
            if (double.IsFinite(value)) squares += (value - centre) * (value - centre);
        }
        return (centre, squares > 0 ? Math.Sqrt(squares / count) : 1);
    }
}
