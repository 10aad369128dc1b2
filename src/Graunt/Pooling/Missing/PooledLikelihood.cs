namespace Graunt.Pooling.Missing;

/// <summary>
/// Σ over lives of log Σ over possible cells of share·μ(exit)^died·exp(-∫μ). Its parameters are the law's scaled ones, then the
/// coordinates of the shares.
/// </summary>
internal sealed class PooledLikelihood(PooledData data, CellLaw law, ShareLayout layout, Execution execution) : Likelihood
{
    private const int LeastBlocksInTask = 16, MostTasks = 16;

    private readonly int mostCells = data.Patterns.Max(pattern => pattern.Cells.Length);

    public PooledData Data => data;

    public CellLaw Law => law;

    public ShareLayout Layout => layout;

    public override IReadOnlyList<string> Names { get; } = [.. law.Structure.Names, .. Enumerable.Repeat("the composition", layout.Size)];

    // Longer steps can throw a share to where the likelihood is too flat for it to come back.
    public override double LongestStep => 2;

    public PooledLikelihood With(ShareLayout other) => new(data, law, other, execution);

    public PooledLikelihood With(Execution other) => new(data, law, layout, other);

    public Matrix Shares(double[] theta) => layout.Shares(theta.AsSpan(law.Size));

    /// <summary>
    /// The parameters for the law's part of <paramref name="theta"/> and some shares, each raised by a floor times their mean.
    /// </summary>
    public double[] Join(double[] theta, Matrix shares, double floor = 1e-30) =>
        [.. theta.AsSpan(0, law.Size), .. layout.Coordinates(shares, floor)];

    public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
    {
        Matrix shares = Shares(theta);
        bool derivatives = gradient is not null || information is not null;
        MixtureSums sums = Sum(derivatives, (mixer, block, totals) =>
        {
            totals.Value += mixer.Weigh(block, theta, shares);
            if (derivatives) mixer.AddDerivatives(theta, totals, FirstShare(block), observed: true);
        });
        if (derivatives) ToCoordinates(sums, shares, gradient, information);
        return sums.Value;
    }

    /// <summary>
    /// The E step: with each life's cell weighted as at <paramref name="theta"/>, the expected complete log-likelihood of the law at
    /// <paramref name="lawTheta"/>, with its derivatives and the lives expected in each cell.
    /// </summary>
    public Expectation Expect(double[] theta, double[] lawTheta)
    {
        Matrix shares = Shares(theta);
        MixtureSums sums = Sum(derivatives: true, (mixer, block, totals) =>
        {
            mixer.Weigh(block, theta, shares);
            totals.Value += mixer.AddDerivatives(lawTheta, totals, FirstShare(block), observed: false);
        });
        Matrix information = Matrix.Of(law.Size, law.Size, (i, j) => sums.Information(i, j)).MirrorLower();
        return new(sums.Value, sums.Gradient[..law.Size].ToArray(), information,
            layout.IsKnown ? shares : new Matrix(data.Groups, data.Grid.Cells, sums.Gradient[law.Size..].ToArray()));
    }

    /// <summary>For each row of the lives as they were given, the cells that it may be in and their posterior probabilities.</summary>
    public (int[] Cells, double[] Weights)[] MemberWeights(double[] theta)
    {
        Matrix shares = Shares(theta);
        var members = new (int[], double[])[data.Lives.Count];
        Sum(derivatives: false, (mixer, block, _) =>
        {
            mixer.Weigh(block, theta, shares);
            for (int life = 0; life < block.Count; life++)
            {
                var weights = new double[block.Cells.Length];
                for (int i = 0; i < weights.Length; i++) weights[i] = mixer.Weights(i)[life];
                members[data.SourceRows[block.Start + life]] = (block.Cells, weights);
            }
        });
        return members;
    }

    private int FirstShare(Pattern block) => layout.IsKnown ? -1 : law.Size + (block.Group * data.Grid.Cells);

    private MixtureSums Sum(bool derivatives, Action<BlockMixer, Pattern, MixtureSums> add)
    {
        int size = law.Size + (layout.IsKnown ? 0 : data.Groups * data.Grid.Cells);
        return new(execution.Sum(data.Blocks.Length, MixtureSums.Width(size, derivatives), (start, end, totals) =>
        {
            var mixer = new BlockMixer(law, mostCells);
            foreach (Pattern block in data.Blocks.AsSpan(start..end)) add(mixer, block, new MixtureSums(totals, size));
        }, Math.Max(LeastBlocksInTask, (data.Blocks.Length + MostTasks - 1) / MostTasks)), size);
    }

    // With J the derivative of the log shares in the coordinates, the chain rule adds n·Jᵀ·diag(shares)·J for the curvature of the map.
    private void ToCoordinates(MixtureSums sums, Matrix shares, double[]? gradient, Matrix? information)
    {
        int size = sums.Gradient.Length;
        Matrix jacobian = layout.LogJacobian(shares);
        Matrix map = Matrix.Of(law.Size + layout.Size, size,
            (i, j) => i >= law.Size && j >= law.Size ? jacobian[j - law.Size, i - law.Size] : i == j ? 1 : 0);
        if (gradient is not null) map.Times(sums.Gradient).CopyTo(gradient, 0);
        if (information is null) return;
        Matrix raw = Matrix.Of(size, size, (i, j) => sums.Information(i, j)).MirrorLower();
        for (int share = 0; share < size - law.Size; share++)
            raw[law.Size + share, law.Size + share] += data.GroupLives[share / data.Grid.Cells] * shares.Values[share];
        map.Sandwich(raw).Values.CopyTo(information.Values, 0);
    }
}

/// <summary>The expected complete log-likelihood of the law with its derivatives, and the lives expected in each group and cell.</summary>
internal sealed record Expectation(double Value, double[] Gradient, Matrix Information, Matrix Lives);
