namespace Graunt.Experience;

/// <summary>How to split an experience, and what to compare it with.</summary>
public sealed record ExposureOptions
{
    /// <summary>
    /// Any of <c>age</c>, <c>year</c>, <c>duration</c> and the data's columns; age alone by default. None gives one cell.
    /// </summary>
    public IReadOnlyList<string> By { get; init; } = [Axes.AgeName];

    /// <summary>
    /// The basis of expected deaths. It is read at each row's own age, duration, year and covariates, whatever the split.
    /// </summary>
    public Basis? Expected { get; init; }

    /// <summary>Values that all rows take for some of the covariates of <see cref="Expected"/>, in place of their own.</summary>
    public Profile? Profile { get; init; }

    internal bool CountsAmounts { get; init; } = true;

    /// <summary>The columns of lives that the study uses, so that no others need be read.</summary>
    internal IEnumerable<string> Columns =>
        [.. By, .. Expected?.Variables.Select(variable => variable.Name).Where(name => Profile?[name] is null) ?? [],
            ExposureAccumulator.Amount];
}

/// <summary>Splits lives into cells of deaths and central exposure, or adds cells up.</summary>
public static class ExposureStudy
{
    /// <summary>
    /// The data as cells split by any of <c>age</c>, <c>year</c>, <c>duration</c> and its columns. A blank in one of those is refused.
    /// </summary>
    public static Cells ToCells(this MortalityData data, params string[] by) => data.ToCells(by, null);

    /// <inheritdoc cref="ToCells(MortalityData, string[])"/>
    public static Cells ToCells(this MortalityData data, IEnumerable<string> by, Execution? execution) =>
        data.Expose(new ExposureOptions { By = [.. by], CountsAmounts = false }, execution).Cells;

    /// <summary>Deaths, exposure and crude rates: by lives, and by amounts if the data has them.</summary>
    public static ExposureTable Expose(this MortalityData data, ExposureOptions? options = null, Execution? execution = null)
    {
        options = Checked(options);
        if (data is Cells cells) return Sum(cells, options);
        var accumulator = new ExposureAccumulator((Lives)data, options, execution ?? Execution.Default);
        accumulator.Add((Lives)data, reportsProgress: true);
        return accumulator.Finish(Noted(data, options));
    }

    /// <summary>The experience of lives that come in batches. Only the cells are kept, so the lives need not fit in memory.</summary>
    public static ExposureTable Expose(this IEnumerable<Lives> batches, ExposureOptions? options = null, Execution? execution = null)
    {
        options = Checked(options);
        ExposureAccumulator? accumulator = null;
        Provenance all = Provenance.None;
        foreach (Lives batch in batches)
        {
            accumulator ??= new ExposureAccumulator(batch, options, execution ?? Execution.Default);
            accumulator.Add(batch, reportsProgress: false);
            // A later batch has the fuller count of an input's rows.
            IEnumerable<InputFile> others =
                all.Inputs.Where(input => !batch.Inputs.Any(later => (later.Name, later.Path) == (input.Name, input.Path)));
            all = new Provenance([.. others, .. batch.Inputs], [], [.. all.Warnings.Union(Noted(batch, options).Warnings)])
            { Selections = [.. all.Selections.Union(batch.Provenance.Selections)] };
        }
        return accumulator?.Finish(all) ?? throw new InputException("There are no lives to expose. Give at least one batch.");
    }

    internal static ExposureOptions Checked(ExposureOptions? options)
    {
        if (options is not { Profile: { Values.Count: > 0 } profile }) return options ?? new ExposureOptions();
        if (options.Expected is null)
            throw new InputException("--set gives covariates of the expected basis. Add --expected, or leave it out.");
        // Refuses an unknown name or level here, rather than at the first row of the data.
        _ = Profiles.All(options.Expected, profile).First();
        return options;
    }

    private static Provenance Noted(MortalityData data, ExposureOptions options) =>
        options.Expected is { } basis ? Profiles.NoteAbsent(data, basis, options.Profile) : data.Provenance;

    private static ExposureTable Sum(Cells cells, ExposureOptions options)
    {
        var axes = new Axes(options.By, cells);
        foreach (string column in axes.Columns) Axes.Levels(cells, column);
        Provenance provenance = Noted(cells, options);
        if (options.Expected?.Axes.HasFlag(BasisAxes.Duration) == true && cells.Duration is null)
        {
            provenance = provenance.With(new Warning("no-duration",
                $"The expected basis depends on duration, which {provenance.Name} does not give. "
                + "A select table is read at its ultimate rates, and any other basis at duration zero."));
        }
        CellColumns columns = CellColumns.Of(cells, options);
        foreach (Warning warning in columns.Warnings) provenance = provenance.With(warning);
        return new ExposureTable(columns, axes.Names, provenance, options.Expected, columns.Measures.HasAmounts);
    }
}
