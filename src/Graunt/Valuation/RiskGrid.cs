namespace Graunt.Valuation;

/// <summary>How close the points of a grid are.</summary>
/// <param name="Age">The years of age between them: a whole number, or a quarter.</param>
/// <param name="Fineness">The intervals in two years of duration, and in a fifth of the range of a numeric covariate.</param>
internal sealed record Spacing(double Age, int Fineness);

/// <summary>
/// A grid over the ages, durations and numeric covariates of lives that share every factor, with cubic interpolation on each axis.
/// </summary>
internal sealed class RiskGrid
{
    private const int Stencil = 4;

    private readonly (Func<Risk, double> Coordinate, double[] Nodes)[] axes;
    private readonly double[] bestValues;

    private RiskGrid((Func<Risk, double>, double[])[] axes, Risk[] points, double[] bestValues) =>
        (this.axes, Points, this.bestValues) = (axes, points, bestValues);

    /// <summary>The points, the last axis running fastest.</summary>
    public Risk[] Points { get; }

    /// <summary>
    /// The same for lives that differ only along the axes of a grid. Rates jump between the bands of a number, so none spans two.
    /// </summary>
    public static (Profile, bool) Family(Risk risk, BasisVariable[] numbers)
    {
        return (numbers.Length == 0 ? risk.Profile : new Profile(risk.Profile.Values.Select(Band)), risk.Start.Duration is null);

        (string, string) Band((string Name, string Value) given) => Array.Find(numbers, number => number.Name == given.Name) is { } number
            ? (given.Name, Words.Exact(number.BandValues.Skip(1).Count(edge => edge <= risk.Profile.Number(given.Name))))
            : given;
    }

    /// <summary>The grid for one family; null if it would have as many points as there are lives, or a point without a value.</summary>
    public static RiskGrid? Over(Risk[] members, BasisVariable[] numbers, Spacing spacing, Func<Risk, double> bestValue)
    {
        List<(Func<Risk, double>, double[])> axes = [];
        IEnumerable<Risk> points = [members[0]];
        double size = 1;
        foreach (string name in numbers.Select(number => number.Name).Where(name => members[0].Profile[name] is not null))
        {
            double[] given = Array.ConvertAll(members, risk => risk.Profile.Number(name));
            (double low, double high) = (given.Min(), given.Max());
            // Amounts span powers of ten, and are spread evenly only on a log scale.
            bool log = low > 0 && high > 50 * low;
            AddAxis(risk => log ? Math.Log(risk.Profile.Number(name)) : risk.Profile.Number(name), range => range / 5 / spacing.Fineness,
                (risk, node) => With(risk, name, Math.Clamp(log ? Math.Exp(node) : node, low, high)));
        }
        if (members[0].Start.Duration is not null)
            AddAxis(risk => risk.Start.Duration!.Value, _ => 2.0 / spacing.Fineness,
                (risk, value) => risk with { Start = risk.Start with { Duration = value } });
        AddAxis(risk => risk.Start.Age, _ => spacing.Age, (risk, value) => risk with { Start = risk.Start with { Age = value } }, true);
        if (size >= members.Length) return null;
        Risk[] all = [.. points];
        double[] values = Array.ConvertAll(all, point => bestValue(point));
        return values.All(value => value > 0) ? new RiskGrid([.. axes], all, values) : null;

        void AddAxis(Func<Risk, double> coordinate, Func<double, double> step, Func<Risk, double, Risk> move, bool round = false)
        {
            double[] nodes = Nodes([.. members.Select(coordinate).Distinct().Order()], step, round);
            axes.Add((coordinate, nodes));
            points = points.SelectMany(point => nodes.Select(node => move(point, node)));
            size *= nodes.Length;
        }
    }

    /// <summary>Gives each point around a life the weight that its value has in the factor by which a draw moves the life's.</summary>
    public void Spread(Risk risk, Action<int, double> add)
    {
        Span<int> firsts = stackalloc int[axes.Length];
        Span<double> weights = stackalloc double[axes.Length * Stencil];
        int corners = 1;
        for (int axis = 0; axis < axes.Length; axis++)
        {
            firsts[axis] = Lagrange(axes[axis].Nodes, axes[axis].Coordinate(risk), weights.Slice(axis * Stencil, Stencil));
            corners *= Math.Min(Stencil, axes[axis].Nodes.Length);
        }
        for (int corner = 0; corner < corners; corner++)
        {
            (int point, double weight) = (0, 1);
            for (int axis = 0, rest = corner; axis < axes.Length; axis++)
            {
                (rest, int offset) = Math.DivRem(rest, Math.Min(Stencil, axes[axis].Nodes.Length));
                (point, weight) = ((point * axes[axis].Nodes.Length) + firsts[axis] + offset, weight * weights[(axis * Stencil) + offset]);
            }
            if (weight != 0) add(point, weight / bestValues[point]);
        }
    }

    private static Risk With(Risk risk, string name, double value) =>
        risk with { Profile = new Profile(risk.Profile.Values.Select(v => v.Name == name ? (name, Words.Exact(value)) : v)) };

    // Nodes stay inside the range of the lives, where the basis is known to have rates. Round ages let them share one survival curve.
    private static double[] Nodes(double[] values, Func<double, double> stepFor, bool round)
    {
        if (values.Length <= Stencil) return values;
        (double low, double high) = (values[0], values[^1]);
        double step = stepFor(high - low);
        double unit = Math.Min(step, 1);
        round &= high - low > Stencil;
        if (round) (low, high) = (unit * Math.Ceiling(low / unit), unit * Math.Floor(high / unit));
        int intervals = Math.Max(Stencil - 1, (int)Math.Ceiling(((high - low) / step) - 1e-9));
        if (intervals + 1 >= values.Length) return values;
        return [.. Enumerable.Range(0, intervals + 1).Select(i => low + ((high - low) * i / intervals))
            .Select(node => round ? unit * Math.Round(node / unit) : node)];
    }

    private static int Lagrange(double[] nodes, double value, Span<double> weights)
    {
        int used = Math.Min(Stencil, nodes.Length), found = Array.BinarySearch(nodes, value);
        int first = Math.Clamp((found < 0 ? ~found : found) - (used / 2), 0, nodes.Length - used);
        for (int i = 0; i < used; i++)
        {
            weights[i] = 1;
            for (int j = 0; j < used; j++) weights[i] *= i == j ? 1 : (value - nodes[first + j]) / (nodes[first + i] - nodes[first + j]);
        }
        return first;
    }
}
