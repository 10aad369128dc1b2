namespace Graunt.Segments;

/// <summary>
/// A design's columns about their means, and in units of their deviation unless they only mark a level. The baseline takes up the means.
/// </summary>
internal sealed class ScaledDesign
{
    private readonly double[] centres, scales;

    public ScaledDesign(Design design, Dataset data, Execution execution)
    {
        int size = design.Columns.Count;
        (Design, Values, centres, scales) = (design, new double[size][], new double[size], new double[size]);
        execution.For(size, j => (centres[j], scales[j]) = Standardise(Values[j] = design.Columns[j].Values(data), MarksLevel(j)));
    }

    public Design Design { get; }

    /// <summary>The scaled columns, in the order of the data's rows.</summary>
    public double[][] Values { get; }

    public int Size => Values.Length;

    /// <summary>The scaled values of a life at every reference level, with every number at zero.</summary>
    public double[] Origin => [.. centres.Select((centre, j) => -centre / scales[j])];

    /// <summary>Each term with the indices of its columns.</summary>
    public (string Term, int[] Columns)[] Terms =>
        [.. Enumerable.Range(0, Size).GroupBy(j => Design.Columns[j].Term).Select(term => (term.Key, term.ToArray()))];

    /// <summary>Whether a column is 1 at some levels or bands and 0 elsewhere.</summary>
    public bool MarksLevel(int column) => Design.Columns[column].Parts.All(part => part is LevelPart or BandPart);

    /// <summary>Scaled values of the columns on the user's scale.</summary>
    public double[] UserValues(double[] scaled) => [.. scaled.Select((value, j) => centres[j] + (scales[j] * value))];

    /// <summary>Coefficients of the scaled columns on the user's scale.</summary>
    public double[] UserCoefficients(double[] scaled) => [.. scaled.Select((value, j) => value / scales[j])];

    public Matrix UserCovariance(Matrix scaled) => Matrix.Of(Size, Size, (i, j) => scaled[i, j] / (scales[i] * scales[j]));

    public IEnumerable<Parameter> Parameters(double[] coefficients, Matrix covariance) => Design.Columns.Select((column, j) =>
        new Parameter(column.Name, Estimate.Normal(coefficients[j] / scales[j], Math.Sqrt(covariance[j, j]) / scales[j])));

    /// <summary>
    /// Refuses terms that the risk sets cannot tell apart, given their variance within the sets and the weight that it sums over.
    /// </summary>
    public void RequireIdentified(Matrix information, double weight)
    {
        for (int j = 0; j < Size; j++)
        {
            if (information[j, j] > 1e-11 * weight) continue;
            throw new InputException($"The term {Design.Columns[j].Name} does not vary among the lives at risk at any one age, so "
                + "the baseline takes up all its effect. Leave it out.");
        }
        Identification.RequireIndependent(information, Design.Names);
    }

    private static (double Centre, double Scale) Standardise(double[] values, bool marksLevel)
    {
        // Sums about the first value leave a constant column exactly zero.
        double first = values[0], sum = 0, squares = 0;
        foreach (double value in values) (sum, squares) = (sum + (value - first), squares + ((value - first) * (value - first)));
        double offset = sum / values.Length, variance = (squares / values.Length) - (offset * offset);
        double centre = first + offset, scale = marksLevel || !(variance > 0) ? 1 : Math.Sqrt(variance), inverse = 1 / scale;
        for (int row = 0; row < values.Length; row++) values[row] = (values[row] - centre) * inverse;
        return (centre, scale);
    }
}
