namespace Graunt.Forecasting.Fitting;

/// <summary>
/// The information Jᵀ·W·J about some effects, held as an arrow and factorised by eliminating the blocks first. It is singular, since
/// many parameter vectors give the same rates; solutions use a generalised inverse.
/// </summary>
internal sealed class Information
{
    /// <summary>The share of a parameter's information below which it counts as a combination of the others.</summary>
    private const double RankTolerance = 1e-10;

    private readonly Predictor predictor;
    private readonly BlockPattern pattern;
    private readonly double[] weights;
    private readonly double[][] slopes;
    private readonly PivotedCholesky[] blocks;
    private readonly PivotedCholesky border;

    // A row for each place in the border and a column for each in the blocks: B at first, then B·L⁻ᵀ.
    private readonly Matrix cross;

    /// <summary>
    /// With <paramref name="residuals"/>, deaths less expected, it is the observed information of a Poisson likelihood rather than the
    /// expected. <paramref name="damping"/> is the share by which the diagonal is raised.
    /// </summary>
    public Information(Predictor predictor, BlockPattern pattern, double[] theta, double[] weights, double[]? residuals = null,
        double damping = 0)
    {
        (this.predictor, this.pattern, this.weights) = (predictor, pattern, weights);
        slopes = new double[predictor.Index.Length][];
        foreach (int effect in pattern.Effects) slopes[effect] = predictor.Slope(theta, effect, new double[predictor.Count]);
        int[] starts = pattern.BlockStarts;
        var squares = new Matrix[starts.Length];
        for (int b = 0; b < starts.Length - 1; b++) squares[b] = new Matrix(starts[b + 1] - starts[b], starts[b + 1] - starts[b]);
        squares[^1] = new Matrix(pattern.Border, pattern.Border);
        cross = new Matrix(pattern.Border, pattern.Blocked);
        Accumulate(squares, theta, residuals);

        Diagonal = new double[pattern.Order.Length];
        for (int b = 0; b < squares.Length; b++)
        {
            for (int i = 0; i < squares[b].Rows; i++) Diagonal[starts[b] + i] = squares[b][i, i] *= 1 + damping;
        }
        double tolerance = damping > 0 ? damping / 100 : RankTolerance;
        blocks = new PivotedCholesky[starts.Length - 1];
        for (int b = 0; b < blocks.Length; b++)
            blocks[b] = new PivotedCholesky(squares[b].MirrorLower(), Diagonal.AsSpan(starts[b]), tolerance);
        border = new PivotedCholesky(Eliminate(squares[^1]), Diagonal.AsSpan(pattern.Blocked), tolerance);
    }

    /// <summary>The diagonal, by place.</summary>
    public double[] Diagonal { get; }

    /// <summary>The number of places, and so the length of a whitened vector.</summary>
    public int Size => Diagonal.Length;

    public bool IsIndefinite => border.IsIndefinite || Array.Exists(blocks, block => block.IsIndefinite);

    public int Rank => Size - Dependent().Count;

    public double[] Solve(double[] right) => Colour(Whiten(right));

    /// <summary>J·δ: the change in each log rate, to first order, when the parameters move.</summary>
    public double[] Change(double[] move)
    {
        var change = new double[predictor.Count];
        foreach (int effect in pattern.Effects)
        {
            (int[] index, double[] slope) = (predictor.Index[effect], slopes[effect]);
            for (int i = 0; i < change.Length; i++) change[i] += slope[i] * move[index[i]];
        }
        return change;
    }

    /// <summary>Jᵀ·W·v for a change in the log rates. Solving it gives the move that best makes that change.</summary>
    public double[] Score(double[] change)
    {
        var score = new double[predictor.Layout.Count];
        foreach (int effect in pattern.Effects)
        {
            (int[] index, double[] slope) = (predictor.Index[effect], slopes[effect]);
            for (int i = 0; i < change.Length; i++) score[index[i]] += slope[i] * weights[i] * change[i];
        }
        return score;
    }

    /// <summary>L⁻¹·b for a vector of parameters. Its squared length is the variance of bᵀθ.</summary>
    public double[] Whiten(double[] right)
    {
        double[] placed = new double[Size], white = new double[Size];
        for (int place = 0; place < placed.Length; place++) placed[place] = right[pattern.Order[place]];
        ForwardBlocks(placed, white);
        for (int i = 0; i < cross.Rows; i++) placed[pattern.Blocked + i] -= Vectors.Dot(cross.Row(i), white);
        border.Forward(placed.AsSpan(pattern.Blocked), white.AsSpan(pattern.Blocked));
        return white;
    }

    /// <summary>L⁻ᵀ·z as a vector of parameters, using up z. For standard normal z it is a draw of the estimation error.</summary>
    public double[] Colour(double[] white)
    {
        double[] placed = new double[Size], theta = new double[predictor.Layout.Count];
        border.Back(white.AsSpan(pattern.Blocked), placed.AsSpan(pattern.Blocked));
        for (int i = 0; i < cross.Rows; i++) Vectors.Add(white.AsSpan(0, pattern.Blocked), -placed[pattern.Blocked + i], cross.Row(i));
        for (int b = 0; b < blocks.Length; b++) blocks[b].Back(white.AsSpan(pattern.BlockStarts[b]), placed.AsSpan(pattern.BlockStarts[b]));
        for (int place = 0; place < placed.Length; place++) theta[pattern.Order[place]] = placed[place];
        return theta;
    }

    /// <summary>A basis of the directions in which the parameters can move without changing any rate, to first order.</summary>
    public List<double[]> NullSpace()
    {
        List<double[]> directions = [];
        foreach (int place in Dependent())
        {
            if (Diagonal[place] == 0) continue;
            var unit = new double[predictor.Layout.Count];
            unit[pattern.Order[place]] = 1;
            double[] direction = Solve(Score(Change(unit)));
            direction[pattern.Order[place]] = -1;
            directions.Add(direction);
        }
        return directions;
    }

    private List<int> Dependent()
    {
        List<int> places = [];
        for (int b = 0; b <= blocks.Length; b++)
        {
            foreach (int row in (b < blocks.Length ? blocks[b] : border).Dependent) places.Add(pattern.BlockStarts[b] + row);
        }
        return places;
    }

    // Fills the lower triangles of the blocks and of the border's own square, which comes last.
    private void Accumulate(Matrix[] squares, double[] theta, double[]? residuals)
    {
        int[] place = pattern.Place, starts = pattern.BlockStarts, blockOf = pattern.BlockOf;
        int blocked = pattern.Blocked;
        foreach (int first in pattern.Effects)
        {
            foreach (int second in pattern.Effects)
            {
                if (second > first) continue;
                double[]? bend = residuals is not null && first != second && predictor.TermOf(first) == predictor.TermOf(second)
                    ? predictor.Slope(theta, first, new double[predictor.Count], second)
                    : null;
                (int[] rows, int[] columns, double[] rowSlope, double[] columnSlope) =
                    (predictor.Index[first], predictor.Index[second], slopes[first], slopes[second]);
                for (int i = 0; i < rows.Length; i++)
                {
                    double value = (weights[i] * rowSlope[i] * columnSlope[i]) - (bend is null ? 0 : residuals![i] * bend[i]);
                    int row = Math.Max(place[rows[i]], place[columns[i]]), column = Math.Min(place[rows[i]], place[columns[i]]);
                    if (row < blocked) squares[blockOf[row]][row - starts[blockOf[row]], column - starts[blockOf[row]]] += value;
                    else if (column < blocked) cross[row - blocked, column] += value;
                    else squares[^1][row - blocked, column - blocked] += value;
                }
            }
        }
    }

    // The Schur complement C - B·A⁻¹·Bᵀ.
    private Matrix Eliminate(Matrix square)
    {
        var raw = new double[pattern.Blocked];
        for (int i = 0; i < cross.Rows; i++)
        {
            Array.Copy(cross.Values, i * raw.Length, raw, 0, raw.Length);
            ForwardBlocks(raw, cross.Row(i));
            for (int j = 0; j <= i; j++) square[i, j] -= Vectors.Dot(cross.Row(i), cross.Row(j));
        }
        return square.MirrorLower();
    }

    private void ForwardBlocks(ReadOnlySpan<double> right, Span<double> white)
    {
        for (int b = 0; b < blocks.Length; b++) blocks[b].Forward(right[pattern.BlockStarts[b]..], white[pattern.BlockStarts[b]..]);
    }
}
