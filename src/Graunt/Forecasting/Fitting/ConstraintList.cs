namespace Graunt.Forecasting.Fitting;

/// <summary>The constraints that some parameters meet: in words, and as the rows of their derivative.</summary>
internal sealed class ConstraintList
{
    private const double Negligible = 1e-5;
    private static readonly string[] Trends = ["linear", "quadratic", "cubic"];

    private readonly Predictor predictor;
    private readonly Layout layout;
    private readonly double[] theta;

    /// <summary>Names the directions that <see cref="Constraints.Impose"/> returned, by trying the usual ones against them.</summary>
    public ConstraintList(Predictor predictor, double[] theta, List<double[]>[] directions)
    {
        (this.predictor, layout, this.theta) = (predictor, predictor.Layout, theta);
        for (int effect = 0; effect < directions.Length; effect++)
        {
            if (directions[effect].Count > 0) NameDirections(effect, directions[effect]);
            if (effect != predictor.TermOf(effect).Effects[^1]) NameScale(effect);
        }
    }

    public List<string> Texts { get; } = [];

    /// <summary>The effects with constraints that have no usual form, as when gaps in the data leave a level undetermined.</summary>
    public List<string> Unusual { get; } = [];

    /// <summary>The rows of the constraints as stated.</summary>
    public List<double[]> Stated { get; } = [];

    /// <summary>
    /// The rows with each multiplier held to its length rather than its sum. A sum near 0 would turn a small error into a large change of
    /// scale, which a linear approximation cannot follow, so draws use these.
    /// </summary>
    public List<double[]> Steady { get; } = [];

    // Adds to an orthonormal set what it lacks of a vector, and says whether there was any.
    private static bool Extend(List<double[]> orthonormal, double[] vector)
    {
        if (Remainder(orthonormal, vector) is not { } remainder) return false;
        Vectors.Scale(remainder, 1 / Vectors.Norm(remainder));
        orthonormal.Add(remainder);
        return true;
    }

    private static double[]? Remainder(List<double[]> orthonormal, double[] vector)
    {
        var remainder = (double[])vector.Clone();
        foreach (double[] unit in orthonormal) Vectors.Add(remainder, -Vectors.Dot(unit, remainder), unit);
        return Vectors.Norm(remainder) > Negligible * Vectors.Norm(vector) ? remainder : null;
    }

    private void NameScale(int effect)
    {
        double[] values = Over(effect, level => theta[layout.Start(effect) + level]);
        string name = layout.Effects[effect].Name;
        bool byLength = Constraints.SumsToZero(values);
        Texts.Add(byLength ? $"Σ {name}² = 1, starting positive" : $"Σ {name} = 1");
        Stated.Add(Row(effect, byLength ? values : Over(effect, _ => 1)));
        Steady.Add(Row(effect, values));
    }

    private void NameDirections(int effect, List<double[]> directions)
    {
        List<double[]> all = [], named = [];
        foreach (double[] direction in directions) Extend(all, direction);
        foreach (Candidate candidate in Candidates(effect))
        {
            if (candidate.Vectors.Exists(vector => Remainder(all, vector) is not null)) continue;
            List<double[]> fresh = candidate.Vectors.FindAll(vector => Extend(named, vector));
            if (fresh.Count > 0) Texts.Add(candidate.Text);
            foreach (double[] vector in fresh) AddRow(effect, vector, candidate.Partner);
            if (named.Count == all.Count) return;
        }
        List<double[]> others = all.FindAll(vector => Extend(named, vector));
        foreach (double[] vector in others) AddRow(effect, vector, -1);
        string name = layout.Effects[effect].Name;
        Texts.Add($"{name} is least in {Words.Count(others.Count, "further direction")} that earlier terms can take over");
        Unusual.Add(name);
    }

    private IEnumerable<Candidate> Candidates(int effect)
    {
        (string name, Axis axes, Grid shape) = (layout.Effects[effect].Name, layout.Effects[effect].Axes, layout.Shape(effect));
        for (Axis within = axes - 1; within > 0 && axes != Axis.Cohort; within--)
        {
            if ((within & ~axes) != 0) continue;
            Grid groups = shape.Keep(within);
            List<double[]> indicators = [];
            for (int group = 0; group < groups.Count; group++)
                indicators.Add(Over(effect, level => Holding(groups, shape, level) == group ? 1 : 0));
            yield return new($"Σ {name} = 0 at each {Words.List(Structure.Names(within))}", indicators);
        }
        yield return new($"Σ {name} = 0", [Over(effect, _ => 1)]);
        for (int degree = 1; degree <= Trends.Length && Structure.Names(axes).Length == 1; degree++)
            yield return new($"{name} has no {Trends[degree - 1]} trend",
                [Over(effect, level => Layout.Polynomial(degree, level, shape.Count))]);
        for (int other = 0; other < effect; other++)
        {
            if ((layout.Effects[other].Axes & ~axes) != 0) continue;
            double[] values = Over(effect, level => theta[layout.Start(other) + Holding(layout.Shape(other), shape, level)]);
            yield return new($"Σ {layout.Effects[other].Name}·{name} = 0", [values], other);
        }
    }

    private static int Holding(Grid coarse, Grid fine, int level)
    {
        (int x, int d, int t) = fine.Position(level);
        return coarse.Holding(x, d, t);
    }

    // Where the effect is orthogonal to a partner, the constraint moves with the partner too.
    private void AddRow(int effect, double[] vector, int partner)
    {
        double[] row = Row(effect, vector);
        for (int level = 0; partner >= 0 && level < vector.Length; level++)
            row[layout.Start(partner) + Holding(layout.Shape(partner), layout.Shape(effect), level)] += theta[layout.Start(effect) + level];
        Stated.Add(row);
        Steady.Add(row);
    }

    private double[] Row(int effect, double[] values)
    {
        var row = new double[layout.Count];
        Array.Copy(values, 0, row, layout.Start(effect), values.Length);
        return row;
    }

    private double[] Over(int effect, Func<int, double> value)
    {
        var values = new double[layout.Shape(effect).Count];
        for (int level = 0; level < values.Length; level++)
            values[level] = predictor.Known[layout.Start(effect) + level] ? value(level) : 0;
        return values;
    }

    private sealed record Candidate(string Text, List<double[]> Vectors, int Partner = -1);
}
