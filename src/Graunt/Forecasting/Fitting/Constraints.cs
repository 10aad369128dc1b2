namespace Graunt.Forecasting.Fitting;

/// <summary>
/// Picks one of the many parameter vectors that give the same rates, by two rules that serve every structure. An effect keeps nothing
/// that an earlier term could take over: it is orthogonal to every such direction, which gives Σk = 0 in the classic model. And in a
/// product, each effect but the last sums to 1, or has length 1 where the first rule has made its sum 0.
/// </summary>
internal sealed class Constraints
{
    private const int MostPasses = 300;
    private const double Settled = 1e-10, Negligible = 1e-6;

    private readonly Predictor predictor;
    private readonly Layout layout;

    // An effect, with a set of earlier ones in which the log rates are jointly linear, so that a transfer between them is exact.
    private readonly List<Transfer> transfers = [];

    public Constraints(Predictor predictor)
    {
        (this.predictor, layout) = (predictor, predictor.Layout);
        for (int effect = layout.Effects.Length - 1; effect >= 0; effect--)
        {
            int term = layout.Effects[effect].Term;
            int[] linear = Rows.Where(effect, other => predictor.TermOf(other).IsLinear);
            int[] multiplied = Rows.Where(effect, other => layout.Effects[other].Term < term && !predictor.TermOf(other).IsLinear);
            foreach (int other in multiplied) transfers.Add(new(effect, new BlockPattern(predictor, [.. linear, other, effect])));
            if (multiplied.Length == 0 && linear.Length > 0) transfers.Add(new(effect, new BlockPattern(predictor, [.. linear, effect])));
        }
    }

    /// <summary>Whether a multiplier is scaled by its length, its sum being too near 0 to scale by.</summary>
    public static bool SumsToZero(ReadOnlySpan<double> values) => !(Math.Abs(Sum(values)) > Negligible * Vectors.Norm(values));

    /// <summary>Moves the parameters to meet the constraints, and returns the directions that each effect is then orthogonal to.</summary>
    public List<double[]>[] Impose(double[] theta)
    {
        // Between two products the passes are a power iteration, which ends at their singular value decomposition.
        var directions = new List<double[]>[layout.Effects.Length];
        List<Transfer> open = [.. transfers];
        double moved = 1;
        for (int pass = 0; pass < MostPasses && moved > Settled; pass++)
        {
            moved = 0;
            for (int effect = 0; effect < directions.Length; effect++) directions[effect] = [];
            foreach (Transfer transfer in open.ToArray())
            {
                List<double[]> free = FreeDirections(transfer, theta);
                if (free.Count == 0) open.Remove(transfer);
                double length = Vectors.Norm(Part(theta, transfer.Effect));
                foreach (double[] direction in free)
                {
                    double along = Vectors.Dot(Part(direction, transfer.Effect), Part(theta, transfer.Effect));
                    Vectors.Add(theta, -along, direction);
                    moved = Math.Max(moved, Math.Abs(along) / Math.Max(length, Negligible));
                    directions[transfer.Effect].Add(Part(direction, transfer.Effect).ToArray());
                }
            }
        }
        foreach (Product term in layout.Structure.Terms) Rescale(term, theta);
        return directions;
    }

    private static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values) sum += value;
        return sum;
    }

    private Span<double> Part(double[] vector, int effect) => vector.AsSpan(layout.Start(effect), layout.Shape(effect).Count);

    // Moves that change no rate, combined so that their parts in the effect are orthonormal.
    private List<double[]> FreeDirections(Transfer transfer, double[] theta)
    {
        var information = new Information(predictor, transfer.Pattern, theta, predictor.Ones);
        List<double[]> free = [];
        foreach (double[] direction in information.NullSpace())
        {
            double whole = Influence(direction, 0, layout.Count);
            for (int repeat = 0; repeat < 2; repeat++)
            {
                foreach (double[] earlier in free)
                    Vectors.Add(direction, -Vectors.Dot(Part(earlier, transfer.Effect), Part(direction, transfer.Effect)), earlier);
            }
            if (!(Influence(direction, layout.Start(transfer.Effect), layout.End(transfer.Effect)) > Negligible * whole)) continue;
            Vectors.Scale(direction, 1 / Vectors.Norm(Part(direction, transfer.Effect)));
            free.Add(direction);
        }
        return free;

        // The size of a move on the scale of the log rates, on which different effects can be compared.
        double Influence(double[] direction, int from, int to)
        {
            double squares = 0;
            for (int i = from; i < to; i++) squares += direction[i] * direction[i] * information.Diagonal[transfer.Pattern.Place[i]];
            return Math.Sqrt(squares);
        }
    }

    private void Rescale(Product term, double[] theta)
    {
        for (int factor = 0; factor < term.Effects.Length - 1; factor++)
        {
            Span<double> values = Part(theta, term.Effects[factor]);
            double length = Vectors.Norm(values), leading = 0;
            for (int i = 0; i < values.Length && Math.Abs(leading) <= Negligible * length; i++) leading = values[i];
            double scale = SumsToZero(values) ? Math.CopySign(length, leading) : Sum(values);
            if (scale == 0) continue;
            Vectors.Scale(values, 1 / scale);
            Vectors.Scale(Part(theta, term.Effects[^1]), scale);
        }
    }

    private sealed record Transfer(int Effect, BlockPattern Pattern);
}
