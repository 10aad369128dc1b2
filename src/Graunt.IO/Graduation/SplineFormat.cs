using Graunt.Graduation;
using Graunt.IO.Models;

namespace Graunt.IO.Graduation;

/// <summary>
/// A graduation is saved with the inverse of its covariance, as the few diagonals of it that are not zero. The covariance itself is dense,
/// and would run to millions of numbers for a Whittaker-Henderson surface.
/// </summary>
internal sealed class SplineFormat : BasisFormat<SplineBasis>
{
    public override string Kind => "spline";

    protected override void Write(SplineBasis basis, SavedObject saved) => saved
        .Put("surface", basis.Surface)
        .Put("by", basis.Axes switch { BasisAxes.Duration => "duration", BasisAxes.Year => "year", _ => null })
        .Put("coefficients", basis.Theta)
        .Put("precision", basis.Precision is { } precision ? Diagonals(precision) : null)
        .Put("closing", basis.Closing is not { } closing ? null : new SavedObject()
            .Put("standard", closing.Standard)
            .Put("first_age", closing.FirstAge)
            .Put("weights", closing.Weights)
            .Put("logits", closing.Logits))
        .Put("data_ages", basis.DataAges);

    protected override SplineBasis Read(SavedObject saved)
    {
        SplineSurface surface = saved.Surface("surface");
        BasisAxes axes = saved.TextOrNull("by") switch
        {
            null => BasisAxes.None,
            "duration" => BasisAxes.Duration,
            "year" => BasisAxes.Year,
            string other => throw new NotSupportedException($"a spline by {other}"),
        };
        double[] theta = saved.Numbers("coefficients");
        SavedObject.Require(theta.Length == surface.Size && theta.All(double.IsFinite), "'coefficients' do not match the surface");
        SavedObject.Require(axes == BasisAxes.None == (surface.Columns == 1), "'by' does not match the surface");
        return new SplineBasis(surface, axes, theta, saved.Has("precision") ? Precision(saved.Children("precision"), surface) : null,
            saved.Has("closing") ? Closing(saved.Child("closing"), surface.Age) : null, saved.SpanOrNull("data_ages"));
    }

    private static IEnumerable<SavedObject> Diagonals(BandMatrix matrix) => Enumerable.Range(0, Math.Min(matrix.Reach + 1, matrix.Size))
        .Select(offset =>
            (Offset: offset, Values: Enumerable.Range(0, matrix.Size - offset).Select(column => matrix[column + offset, column])))
        .Where(diagonal => diagonal.Values.Any(value => value != 0))
        .Select(diagonal => new SavedObject().Put("offset", diagonal.Offset).Put("values", diagonal.Values));

    private static BandMatrix Precision(SavedObject[] diagonals, SplineSurface surface)
    {
        var matrix = new BandMatrix(surface.Size, surface.Reach);
        foreach (SavedObject diagonal in diagonals)
        {
            (int offset, double[] values) = (diagonal.Whole("offset"), diagonal.Numbers("values"));
            SavedObject.Require(offset >= 0 && offset <= matrix.Reach && values.Length == matrix.Size - offset,
                "'precision' has the wrong size");
            for (int column = 0; column < values.Length; column++) matrix[column + offset, column] = values[column];
        }
        SavedObject.Require(BandCholesky.Of(matrix) is not null, "'precision' is not positive definite");
        return matrix;
    }

    private static BrassClosing Closing(SavedObject saved, SplineAxis ages)
    {
        var closing = new BrassClosing(saved.Text("standard"), saved.Whole("first_age"), saved.Numbers("weights"), saved.Numbers("logits"));
        SavedObject.Require(closing.FirstAge >= ages.First && closing.FirstAge + closing.Logits.Length == ages.Last + 1
            && closing.Weights.Length >= 3 && closing.Weights.Length <= closing.Logits.Length, "'closing' does not match the surface");
        return closing;
    }
}
