namespace Graunt.Inference;

/// <summary>
/// Terms made concrete for some data: a column for each coefficient, without the intercept. It evaluates them for rows when fitting and
/// for profiles afterwards, so the two cannot disagree.
/// </summary>
internal sealed record Design(IReadOnlyList<DesignColumn> Columns, IReadOnlyList<BasisVariable> Variables)
{
    public static Design Empty { get; } = new([], []);

    public IReadOnlyList<string> Names => [.. Columns.Select(c => c.Name)];

    /// <summary>The time axes, other than age, that the columns use.</summary>
    public BasisAxes Axes =>
        (Uses(TimeAxis.Duration) ? BasisAxes.Duration : BasisAxes.None) | (Uses(TimeAxis.Year) ? BasisAxes.Year : BasisAxes.None);

    /// <summary>The design for a dataset. A blank covariate is refused with its lines, unless <paramref name="allowBlanks"/>.</summary>
    public static Design For(Terms terms, Dataset data, bool allowBlanks = false) => new DesignBuilder(terms, data, allowBlanks).Build();

    public bool Uses(TimeAxis axis) => Columns.Any(column => column.Parts.Any(part => part.Axis == axis));

    /// <summary>This design, for a method that takes no term in age, duration or year.</summary>
    public Design RequireFixed(string method) => Columns.FirstOrDefault(c => !c.IsFixed) is { } column
        ? throw new InputException($"{method} takes only terms that stay fixed over a spell, and {column.Term} changes with time. "
            + "Leave it out, or use 'fit law'.")
        : this;

    /// <summary>The edges at which banded time terms on an axis switch, in order.</summary>
    public double[] Edges(TimeAxis axis) =>
        [.. Columns.SelectMany(c => c.Parts).OfType<BandPart>().Where(p => p.Axis == axis).SelectMany(p => new[] { p.From, p.To })
            .Where(double.IsFinite).Distinct().Order()];

    /// <summary>
    /// Each column's values over the rows, leaving out its time parts. They are new arrays, and NaN where a covariate is blank.
    /// </summary>
    public double[][] Values(Dataset data) => [.. Columns.Select(column => column.Values(data))];

    /// <summary>Each column's value for a resolved profile, leaving out its time parts.</summary>
    public double[] Values(Profile profile) => [.. Columns.Select(column => column.Value(profile))];
}

/// <summary>What one coefficient multiplies: the product of its parts.</summary>
/// <param name="Name">The coefficient's name, such as <c>age:sex=M</c>.</param>
/// <param name="Term">The term that it belongs to, such as <c>age:sex</c>; a factor's columns share one.</param>
/// <param name="Parts">The parts.</param>
internal sealed record DesignColumn(string Name, string Term, IReadOnlyList<DesignPart> Parts)
{
    /// <summary>Whether it stays the same all along a life.</summary>
    public bool IsFixed => Parts.All(part => part.Axis is null);

    public double[] Values(Dataset data)
    {
        var values = GC.AllocateUninitializedArray<double>(data.Count);
        Array.Fill(values, 1);
        foreach (DesignPart part in Parts.Where(p => p.Axis is null)) part.Multiply(values, data.Column(part.Variable));
        return values;
    }

    public double Value(Profile profile)
    {
        double value = 1;
        foreach (DesignPart part in Parts)
        {
            if (part.Axis is null) value *= part.Of(profile[part.Variable]!);
        }
        return value;
    }
}
