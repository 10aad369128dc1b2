namespace Graunt.Forecasting;

/// <summary>
/// Where each effect of a structure lies in the vector of parameters. An effect has a level for every combination of its axes, with time
/// running slowest, so that a forecast only appends to it.
/// </summary>
internal sealed class Layout
{
    private readonly int[] starts;
    private readonly Grid[] shapes;

    public Layout(Structure structure, Grid data)
    {
        (Structure, Data, Grid) = (structure, data, data.Keep(structure.Axes));
        starts = new int[Effects.Length + 1];
        shapes = new Grid[Effects.Length];
        for (int e = 0; e < shapes.Length; e++)
        {
            shapes[e] = Effects[e].Has(Axis.Cohort)
                ? new Grid(0, 1, 0, 1, Grid.FirstYear - Grid.LastAge, Grid.Years + Grid.Ages - 1)
                : Grid.Keep(Effects[e].Axes);
            starts[e + 1] = starts[e] + shapes[e].Count;
        }
    }

    public Structure Structure { get; }

    /// <summary>The range of the data.</summary>
    public Grid Data { get; }

    /// <summary>The range of the data along the axes that the structure uses.</summary>
    public Grid Grid { get; }

    public Effect[] Effects => Structure.Effects;

    /// <summary>The number of parameters, before constraints.</summary>
    public int Count => starts[^1];

    public int Start(int effect) => starts[effect];

    public int End(int effect) => starts[effect + 1];

    /// <summary>An effect's own grid. The years of a cohort effect are the cohorts, year less age.</summary>
    public Grid Shape(int effect) => shapes[effect];

    /// <summary>The level of an effect at a position, whose year may lie past the grid.</summary>
    public int Level(int effect, int x, int d, int t)
    {
        Effect vector = Effects[effect];
        return vector.Axes == Axis.Cohort
            ? t - x + Grid.Ages - 1
            : shapes[effect].Cell(vector.Has(Axis.Age) ? x : 0, vector.Has(Axis.Duration) ? d : 0, vector.Has(Axis.Year) ? t : 0);
    }

    /// <summary>1, x - x̄, or (x - x̄)² less its mean over the ages.</summary>
    public double AgePolynomial(int degree, int x) => Polynomial(degree, x, Grid.Ages);

    /// <summary>A power of the distance from the middle of some positions; the square is centred.</summary>
    public static double Polynomial(int degree, int position, int count)
    {
        double distance = position - ((count - 1) / 2.0);
        return degree switch
        {
            0 => 1,
            1 => distance,
            2 => (distance * distance) - (((count * count) - 1) / 12.0),
            _ => Math.Pow(distance, degree),
        };
    }

    /// <summary>The sum of the terms at a position, given each effect's values.</summary>
    public double Sum(double[][] values, int x, int d, int t)
    {
        double sum = 0;
        foreach (Product term in Structure.Terms)
        {
            double product = AgePolynomial(term.AgeDegree, x);
            foreach (int effect in term.Effects) product *= values[effect][Level(effect, x, d, t)];
            sum += product;
        }
        return sum;
    }

    /// <summary>A level's name, as in <c>b[65]</c> or <c>a[65,2]</c>.</summary>
    public string Name(int effect, int level)
    {
        (Effect vector, Grid shape) = (Effects[effect], shapes[effect]);
        (int x, int d, int t) = shape.Position(level);
        List<string> place = [];
        if (vector.Has(Axis.Age)) place.Add(Words.Exact(shape.FirstAge + x));
        if (vector.Has(Axis.Duration)) place.Add(Words.Exact(shape.FirstDuration + d));
        if (vector.IsIndex) place.Add(Words.Exact(shape.FirstYear + t));
        return $"{vector.Name}[{string.Join(',', place)}]";
    }

    /// <summary>The names of the parameters that meet a condition.</summary>
    public List<string> Names(Func<int, bool> wanted)
    {
        List<string> names = [];
        for (int effect = 0; effect < Effects.Length; effect++)
        {
            for (int i = Start(effect); i < End(effect); i++)
            {
                if (wanted(i)) names.Add(Name(effect, i - Start(effect)));
            }
        }
        return names;
    }
}
