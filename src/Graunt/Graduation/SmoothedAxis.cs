namespace Graunt.Graduation;

/// <summary>The smoothing that a fit used along one axis.</summary>
/// <param name="Axis">"age", "duration" or "year".</param>
/// <param name="KnotSpacing">Years between knots; null for Whittaker-Henderson.</param>
/// <param name="Order">The order of the penalty.</param>
/// <param name="Lambda">Its weight λ.</param>
/// <param name="ChosenBy">The criterion that chose λ; null if it was given.</param>
public sealed record SmoothedAxis(string Axis, double? KnotSpacing, int Order, double Lambda, SmoothingCriterion? ChosenBy)
{
    /// <summary>Age, then the second axis if there is one.</summary>
    internal static SmoothedAxis[] Of(PenalisedPoisson model, SplineOptions options)
    {
        return options.Across is null
            ? [Along("age", model.Surface.Age, 0)]
            : [Along("age", model.Surface.Age, 0), Along(options.Duration is null ? "year" : "duration", model.Surface.Across, 1)];

        SmoothedAxis Along(string name, SplineAxis axis, int index) =>
            new(name, axis.KnotSpacing, axis.Order, model.Lambdas[index], options.Lambdas[index] is null ? options.Criterion : null);
    }

    /// <summary>The settings of some axes by the names of the command's flags, as a saved model records them. A null is left out.</summary>
    internal static Dictionary<string, string> Record(IReadOnlyList<SmoothedAxis> axes, params (string Flag, object? Value)[] more)
    {
        (string Flag, object? Value)[] smoothing =
        [
            ("knot-spacing", axes[0].KnotSpacing is null ? null : Join(axis => axis.KnotSpacing ?? 1)),
            ("order", Join(axis => axis.Order)),
            ("lambda", Join(axis => axis.Lambda)),
            ("criterion", axes.Select(axis => axis.ChosenBy).FirstOrDefault(criterion => criterion is not null)),
        ];
        return smoothing.Concat(more).Where(option => option.Value is not (null or false))
            .ToDictionary(option => option.Flag, option => option.Value switch
        {
            Enum or bool => option.Value.ToString()!.ToLowerInvariant(),
            _ => Convert.ToString(option.Value, System.Globalization.CultureInfo.InvariantCulture)!,
        });

        string Join(Func<SmoothedAxis, double> value) => string.Join(',', axes.Select(value).Select(Words.Exact));
    }
}
