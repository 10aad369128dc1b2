using Graunt.Experience;

namespace Graunt.Graduation;

/// <summary>Graduation by penalised splines for Poisson deaths: in age, or in age by duration or calendar year.</summary>
public static class PSpline
{
    /// <summary>
    /// Graduates lives or cells. They are first added up over their covariates, so select the lives that one curve should describe.
    /// </summary>
    /// <exception cref="InputException">The options conflict, or there are too few deaths for the order of the penalty.</exception>
    /// <exception cref="FitException">The data and the penalty leave some rates undetermined.</exception>
    public static SplineFit Fit(MortalityData data, SplineOptions? options = null, Execution? execution = null)
    {
        options ??= new SplineOptions();
        execution ??= Execution.Default;
        options.Check();
        GridCounts counts = Count(data, options, "deaths", execution);
        var search = new SmoothingSearch(counts, options.Lambdas, options.Criterion, execution);
        (SplineSolution solution, double dispersion) = options.Overdispersion ? search.RunWithDispersion() : (search.Run(), 1);
        BrassClosing? closing = options.Standard is { } standard ? BrassClosing.Of(solution, standard, options.CloseAges) : null;
        return SplineFit.Of(data, options, solution, dispersion, closing, execution);
    }

    /// <summary>
    /// The data on the grid that the options describe. Knots start at <paramref name="firstAge"/>, else at the data's lowest age.
    /// </summary>
    internal static GridCounts Count(MortalityData data, SplineOptions options, string events, Execution execution, int? firstAge = null)
    {
        string? across = options.Across is null ? null : options.Duration is null ? "year" : "duration";
        Cells cells = data as Cells ?? data.ToCells(across is null ? ["age"] : ["age", across], execution);
        (int first, int last) = GridCounts.Span(cells, cells.Age, "age");
        var age = new SplineAxis(firstAge ?? first, LastAge(options, last), Spacing(options, options.Age, 5), options.Age.Order);
        double[]? values = across is null
            ? null
            : (options.Duration is null ? cells.Year : cells.Duration)
                ?? throw new InputException($"The cells in {data.Provenance.Name} are not split by {across}. "
                    + $"Add that column, or leave out --by {across}.");
        var surface = new SplineSurface(age,
            values is null ? SplineAxis.Single : SecondAxis(GridCounts.Span(cells, values, across!), options, across!));
        return GridCounts.Of(cells, values, surface, options.MinimumDeaths).RequireEnough(events, across ?? "age");
    }

    private static int LastAge(SplineOptions options, int lastOfData)
    {
        int last = options.ExtendTo
            ?? Math.Max(lastOfData, options.Standard is { } standard ? YearlyRates.LastAge(standard, "--standard") : 0);
        if (last < lastOfData)
        {
            throw new InputException($"The rates would stop at age {last}, but the data runs to {lastOfData}. "
                + "Raise --extend-to, or cut the data with --ages.");
        }
        return last <= Lives.OldestAge
            ? last
            : throw new InputException($"No life reaches age {last}. Give an --extend-to of at most {Lives.OldestAge}.");
    }

    private static SplineAxis SecondAxis((int First, int Last) span, SplineOptions options, string name)
    {
        int last = Math.Min(span.Last, options.LastDuration ?? int.MaxValue);
        return last > span.First
            ? new SplineAxis(span.First, last, Spacing(options, options.Across!, options.Duration is null ? 5 : 1), options.Across!.Order)
            : throw new InputException($"There is only one {name} to fit, and a surface needs more. Leave out --by {name}.");
    }

    private static double? Spacing(SplineOptions options, Smoothing smoothing, double usual) => options.Whittaker
        ? null
        : smoothing.KnotSpacing ?? usual;
}
