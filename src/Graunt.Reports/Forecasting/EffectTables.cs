using Graunt.Forecasting;

namespace Graunt.Reports.Forecasting;

/// <summary>A table for each set of axes, with a column for each effect along it, and a chart for each effect.</summary>
internal sealed class EffectTables
{
    private readonly Layout layout;
    private readonly Parameter?[] parameters;

    public EffectTables(LeeCarterFit fit)
    {
        layout = fit.Rates.Layout;
        parameters = new Parameter?[layout.Count];
        for (int i = 0, next = 0; i < parameters.Length; i++)
        {
            if (fit.Solution.Predictor.Known[i] || fit.Solution.Deathless[i]) parameters[i] = fit.Parameters[next++];
        }
    }

    /// <summary>At most so many positions of an axis, evenly spread, with both ends.</summary>
    public static int[] Spread(int count, int most) =>
        [.. Enumerable.Range(0, Math.Min(count, most)).Select(i => count <= most ? i : (int)Math.Round(i * (count - 1.0) / (most - 1)))];

    public void AddTo(Report report)
    {
        report.Charts(() => layout.Effects.Select((_, effect) => ChartOf(effect)));
        bool first = true;
        for (Axis axes = Axis.Age; axes <= Axis.Cohort; axes++)
        {
            int[] effects = Rows.Where(layout.Effects.Length, effect => layout.Effects[effect].Axes == axes);
            if (effects.Length == 0) continue;
            ReportTable<int> table = AddTable(report, axes, effects);
            if (first) table.Main();
            first = false;
        }
    }

    private ReportTable<int> AddTable(Report report, Axis axes, int[] effects)
    {
        Grid shape = layout.Shape(effects[0]);
        int[] levels = Rows.Where(shape.Count, level => parameters[layout.Start(effects[0]) + level] is not null);
        string[] names = Structure.Names(axes);
        ReportTable<int> table = report.Table(string.Join('_', names).Replace("year", "period", StringComparison.Ordinal) + "_effects",
            $"Effects by {Words.List(names)}", levels.Length);
        if ((axes & Axis.Age) != 0) table.Number("age", "Age", row => shape.FirstAge + shape.Position(levels[row]).X, Format.Plain);
        if ((axes & Axis.Duration) != 0)
            table.Number("duration", "Duration", row => shape.FirstDuration + shape.Position(levels[row]).D, Format.Plain);
        string time = axes == Axis.Cohort ? "Cohort" : "Year";
        if ((axes & Axis.Time) != 0) table.Number(names[^1], time, row => shape.FirstYear + shape.Position(levels[row]).T, Format.Plain);
        foreach (int effect in effects)
        {
            string name = layout.Effects[effect].Name;
            table.Number(name, name, row => At(effect, levels[row])?.Value)
                .Number(name + "_se", "Std error", row => At(effect, levels[row])?.StandardError);
        }
        return table.Folded();
    }

    private Estimate? At(int effect, int level) => parameters[layout.Start(effect) + level]?.Estimate;

    // Time runs along the chart if the effect has it, and otherwise age; a joined effect has a line for some levels of its other axes.
    private Chart ChartOf(int effect)
    {
        (Effect vector, Grid shape) = (layout.Effects[effect], layout.Shape(effect));
        (string along, int first, int count, int stride) =
            vector.IsIndex ? (vector.Has(Axis.Year) ? "Year" : "Year less age", shape.FirstYear, shape.Years, shape.Ages * shape.Durations)
            : vector.Has(Axis.Age) ? ("Age", shape.FirstAge, shape.Ages, 1)
            : ("Duration", shape.FirstDuration, shape.Durations, 1);
        var chart = new Chart($"{vector.Name}({string.Join(", ", Structure.Names(vector.Axes))})", along, vector.Name)
        {
            HalfWidth = true,
            Caption = shape.Count == count ? "The band spans the 95% limits." : null,
        };
        double[] positions = [.. Enumerable.Range(first, count)];
        foreach (int line in Spread(shape.Count / count, 6))
        {
            int start = vector.IsIndex ? line : line * count;
            Estimate?[] values = [.. Enumerable.Range(0, count).Select(i => At(effect, start + (i * stride)))];
            if (shape.Count == count)
                chart.Band(null, positions, values.Select(v => v?.Lower ?? double.NaN), values.Select(v => v?.Upper ?? double.NaN));
            chart.Line(shape.Count == count ? null : LineName(vector, shape, start), positions, values.Select(v => v?.Value ?? double.NaN));
        }
        return chart;
    }

    private static string LineName(Effect vector, Grid shape, int level)
    {
        (int x, int d, _) = shape.Position(level);
        string duration = $"duration {shape.FirstDuration + d}";
        return !vector.IsIndex || !vector.Has(Axis.Age)
            ? duration
            : $"age {shape.FirstAge + x}" + (vector.Has(Axis.Duration) ? $", {duration}" : "");
    }
}
