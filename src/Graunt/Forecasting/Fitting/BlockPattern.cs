namespace Graunt.Forecasting.Fitting;

/// <summary>
/// An order of the parameters that makes their information an arrow: small blocks down the diagonal, and a dense border. Effects that
/// vary with age never link two ages, so the classic model has a 2 × 2 block for each age and a border of years.
/// </summary>
internal sealed class BlockPattern
{
    private const double MostEntries = 4e7;

    /// <summary>Orders the known parameters of some effects, making blocks along whichever axes leave the least work.</summary>
    public BlockPattern(Predictor predictor, int[] effects)
    {
        Effects = effects;
        Layout layout = predictor.Layout;
        Axis axes = Cheapest(layout, effects);
        Grid blocks = layout.Grid.Keep(axes);
        var members = new List<int>[blocks.Count + 1];
        foreach (int effect in effects)
        {
            for (int i = layout.Start(effect); i < layout.End(effect); i++)
            {
                if (!predictor.Known[i]) continue;
                (int x, int d, int t) = layout.Shape(effect).Position(i - layout.Start(effect));
                (members[InBlocks(layout, effect, axes) ? blocks.Holding(x, d, t) : blocks.Count] ??= []).Add(i);
            }
        }

        List<int> order = [], starts = [], blockOf = [];
        for (int block = 0; block < blocks.Count; block++)
        {
            if (members[block] is null) continue;
            for (int i = 0; i < members[block].Count; i++) blockOf.Add(starts.Count);
            starts.Add(order.Count);
            order.AddRange(members[block]);
        }
        starts.Add(order.Count);
        order.AddRange(members[^1] ?? []);
        (Order, BlockStarts, BlockOf) = (order.ToArray(), starts.ToArray(), blockOf.ToArray());
        Place = new int[layout.Count];
        for (int place = 0; place < Order.Length; place++) Place[Order[place]] = place;
        if ((double)Border * Order.Length > MostEntries)
        {
            throw new InputException($"The structure '{layout.Structure}' has {Words.Count(Order.Length)} parameters on this "
                + "data, too many to fit together. Join fewer axes with ':', or select with --ages and --years.");
        }
    }

    public int[] Effects { get; }

    /// <summary>The parameter in each place.</summary>
    public int[] Order { get; }

    /// <summary>The place of each parameter that has one.</summary>
    public int[] Place { get; }

    /// <summary>The first place of each block, and then of the border.</summary>
    public int[] BlockStarts { get; }

    /// <summary>The block of each place before the border.</summary>
    public int[] BlockOf { get; }

    /// <summary>The number of places in blocks.</summary>
    public int Blocked => BlockOf.Length;

    /// <summary>The number of places in the border.</summary>
    public int Border => Order.Length - Blocked;

    private static bool InBlocks(Layout layout, int effect, Axis axes) => (layout.Effects[effect].Axes & axes) == axes;

    private static Axis Cheapest(Layout layout, int[] effects)
    {
        (Axis best, double least) = (Axis.Age, double.PositiveInfinity);
        for (Axis axes = Axis.Age; axes < Axis.Cohort; axes++)
        {
            double blocked = 0, border = 0;
            foreach (int effect in effects)
            {
                if (InBlocks(layout, effect, axes)) blocked += layout.Shape(effect).Count;
                else border += layout.Shape(effect).Count;
            }
            double width = (blocked / layout.Grid.Keep(axes).Count) + border;
            double work = (blocked * width * width) + (border * border * border / 3);
            if (work < least) (best, least) = (axes, work);
        }
        return best;
    }
}
