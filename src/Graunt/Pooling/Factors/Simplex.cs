namespace Graunt.Pooling.Factors;

/// <summary>
/// The isometric log-ratio transform between k shares and k - 1 free coordinates, on the Helmert basis:
/// coordinate j (from 1) is (log s₁ + … + log sⱼ - j·log sⱼ₊₁) / √(j(j + 1)).
/// </summary>
internal static class Simplex
{
    /// <summary>The shares at some coordinates.</summary>
    public static void Shares(ReadOnlySpan<double> coordinates, Span<double> shares)
    {
        double later = 0, largest = double.NegativeInfinity, total = 0;
        for (int j = shares.Length - 1; j >= 0; j--)
        {
            double scaled = j == 0 ? 0 : coordinates[j - 1] * Scale(j);
            shares[j] = later - (j * scaled);
            later += scaled;
            if (shares[j] > largest) largest = shares[j];
        }
        foreach (ref double share in shares) total += share = Math.Exp(share - largest);
        foreach (ref double share in shares) share /= total;
    }

    /// <summary>The coordinates of positive shares, which need not add to 1.</summary>
    public static double[] Coordinates(IEnumerable<double> shares)
    {
        double[] logs = [.. shares.Select(share => Math.Log(share))], coordinates = new double[logs.Length - 1];
        Project(logs, coordinates);
        return coordinates;
    }

    /// <summary>
    /// Projects onto the basis. It takes log shares to coordinates, and a gradient in centred log shares to one in coordinates.
    /// </summary>
    public static void Project(ReadOnlySpan<double> values, Span<double> coordinates)
    {
        double earlier = 0;
        for (int j = 1; j < values.Length; j++)
        {
            earlier += values[j - 1];
            coordinates[j - 1] = (earlier - (j * values[j])) * Scale(j);
        }
    }

    /// <summary>The gradient of Σ countⱼ·log shareⱼ in the coordinates. The counts are overwritten.</summary>
    public static void Gradient(Span<double> counts, ReadOnlySpan<double> shares, Span<double> gradient)
    {
        double total = 0;
        foreach (double count in counts) total += count;
        for (int j = 0; j < counts.Length; j++) counts[j] -= total * shares[j];
        Project(counts, gradient);
    }

    /// <summary>The derivatives of each log share (a row) in each coordinate.</summary>
    public static Matrix LogJacobian(ReadOnlySpan<double> shares)
    {
        var jacobian = new Matrix(shares.Length, shares.Length - 1);
        var counts = new double[shares.Length];
        for (int j = 0; j < shares.Length; j++)
        {
            Array.Clear(counts);
            counts[j] = 1;
            Gradient(counts, shares, jacobian.Row(j));
        }
        return jacobian;
    }

    private static double Scale(int j) => 1 / Math.Sqrt(j * (j + 1.0));
}
