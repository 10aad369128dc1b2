namespace Graunt.Forecasting;

/// <summary>
/// How parameters become rates at any age, duration and year: the part that a fit, its forecast and all their draws share.
/// A level without an estimate is interpolated. The last duration holds for longer ones. Above the last age the ratio to an offset holds,
/// and without an offset the log rate rises along a straight line. Anything before the data is refused.
/// </summary>
internal sealed class Surface
{
    /// <summary>The force at which the straight line levels off, as observed mortality does near age 110.</summary>
    private const double Plateau = 1;

    /// <summary>Keeps a wild draw of a poorly determined model finite.</summary>
    private const double HighestLogRatio = 30;

    private readonly List<Gap> gaps = [];

    public Surface(Layout layout, bool[] known, Offset? offset, double oldAgeSlope)
    {
        (Layout, Known, Offset, OldAgeSlope) = (layout, known, offset, oldAgeSlope);
        var filled = (bool[])known.Clone();
        for (int effect = 0; effect < layout.Effects.Length; effect++)
        {
            Grid shape = layout.Shape(effect);
            FindGaps(filled, effect, shape.Ages * shape.Durations, shape.Years);
            FindGaps(filled, effect, shape.Ages, shape.Durations);
            FindGaps(filled, effect, 1, shape.Ages);
        }
    }

    public Layout Layout { get; }

    /// <summary>Whether each parameter was estimated.</summary>
    public bool[] Known { get; }

    public Offset? Offset { get; }

    /// <summary>The yearly rise of the log rate above the last age; 0 with an offset.</summary>
    public double OldAgeSlope { get; }

    public double FinalAge => Offset?.Basis.FinalAge ?? Math.Max(Basis.DefaultFinalAge, Layout.Data.LastAge + 1);

    public BasisAxes Axes => (Layout.Structure.Uses(Axis.Duration) ? BasisAxes.Duration : 0)
        | (Layout.Structure.Uses(Axis.Year) ? BasisAxes.Year : 0)
        | (Offset?.Basis.Axes & BasisAxes.Year ?? 0);

    /// <summary>Each effect's values, with its gaps filled.</summary>
    public double[][] Values(double[] theta)
    {
        var values = new double[Layout.Effects.Length][];
        for (int effect = 0; effect < values.Length; effect++) values[effect] = theta[Layout.Start(effect)..Layout.End(effect)];
        foreach ((int effect, int level, int before, int after, double share) in gaps)
            values[effect][level] = values[effect][before] + (share * (values[effect][after] - values[effect][before]));
        return values;
    }

    /// <summary>The mortality of a life, given the log ratio at each position; the year's position may lie past the grid.</summary>
    public Hazard Follow(Profile profile, Position start, Func<int, int, int, double> logRatio)
    {
        (Grid grid, int lastAge) = (Layout.Grid, Layout.Data.LastAge);
        Func<int, int, double>? offset = Offset?.For(profile);
        bool byDuration = Layout.Structure.Uses(Axis.Duration), byYear = Layout.Structure.Uses(Axis.Year);
        BasisAxes edges = start.Duration >= grid.FirstDuration + grid.Durations ? Axes & ~BasisAxes.Duration : Axes;
        return StepHazard.Along(start, edges, FinalAge, (age, duration, year) =>
        {
            if (byYear && year < grid.FirstYear) throw Before("year", year, grid.FirstYear);
            if (byDuration && duration < grid.FirstDuration) throw Before("duration", duration, grid.FirstDuration);
            int x = Math.Min(age - grid.FirstAge, grid.Ages - 1), d = Math.Clamp(duration - grid.FirstDuration, 0, grid.Durations - 1);
            double log = Math.Clamp(logRatio(x, d, byYear ? year - grid.FirstYear : 0), -700, HighestLogRatio);
            if (offset is not null) return offset(age, year) * Math.Exp(log);
            return Math.Exp(age <= lastAge ? log : Math.Max(log, Math.Min(log + (OldAgeSlope * (age - lastAge)), Math.Log(Plateau))));
        });
    }

    private static InputException Before(string axis, int asked, int first) =>
        new($"The Lee-Carter model has no rates for {axis} {asked}, as its data starts at {axis} {first}. Start no earlier than that.");

    // Along each line of one axis: straight between known levels, and level beyond the outer ones.
    private void FindGaps(bool[] filled, int effect, int stride, int length)
    {
        int start = Layout.Start(effect);
        for (int first = 0; first < Layout.Shape(effect).Count; first++)
        {
            if (first / stride % length != 0) continue;
            int before = -1, end = first + (length * stride);
            for (int level = first; level < end; level += stride)
            {
                if (!filled[start + level]) continue;
                Fill(before < 0 ? first : before + stride, level, before < 0 ? level : before, level);
                before = level;
            }
            if (before >= 0) Fill(before + stride, end, before, before);
        }

        void Fill(int from, int to, int before, int after)
        {
            for (int level = from; level < to; level += stride)
            {
                gaps.Add(new Gap(effect, level, before, after, after > before ? (double)(level - before) / (after - before) : 0));
                filled[start + level] = true;
            }
        }
    }

    private sealed record Gap(int Effect, int Level, int Before, int After, double Share);
}
