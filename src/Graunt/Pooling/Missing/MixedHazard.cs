using System.Numerics.Tensors;

namespace Graunt.Pooling.Missing;

/// <summary>
/// The mortality of a life that follows one of several hazards, with given probabilities at a start age: survival is Σ weight·survival.
/// </summary>
internal sealed class MixedHazard(Hazard[] parts, double[] weights, double startAge) : Hazard
{
    private readonly double[] logWeights = Array.ConvertAll(weights, Math.Log);

    public override double Rate(double age)
    {
        double[] survivors = LogSurvivors(age);
        double total = LogTotal(survivors), rate = 0;
        for (int part = 0; part < parts.Length; part++) rate += Math.Exp(survivors[part] - total) * parts[part].Rate(age);
        return rate;
    }

    // The parts are one law at different levels, so they share their breaks.
    public override IEnumerable<double> Breaks(double from, double to) => parts[0].Breaks(from, to);

    public override double Cumulative(double from, double to)
    {
        Span<double> integrals = stackalloc double[2];
        Cumulative([from, to], integrals);
        return integrals[1];
    }

    public override void Cumulative(ReadOnlySpan<double> ages, Span<double> integrals)
    {
        if (ages.IsEmpty) return;
        double[] first = LogSurvivors(ages[0]), peaks = new double[ages.Length], totals = new double[ages.Length];
        double origin = LogTotal(first);
        var logs = new Matrix(parts.Length, ages.Length);
        Array.Fill(peaks, double.MinValue);
        for (int part = 0; part < parts.Length; part++)
        {
            parts[part].Cumulative(ages, logs.Row(part));
            TensorPrimitives.Subtract(first[part] - origin, logs.Row(part), logs.Row(part));
            TensorPrimitives.Max(peaks, logs.Row(part), peaks);
        }
        for (int part = 0; part < parts.Length; part++)
        {
            TensorPrimitives.Subtract(logs.Row(part), peaks, logs.Row(part));
            TensorPrimitives.Exp(logs.Row(part), logs.Row(part));
            TensorPrimitives.Add(totals, logs.Row(part), totals);
        }
        for (int i = 0; i < ages.Length; i++) integrals[i] = ages[i] > ages[0] ? Math.Max(0, -peaks[i] - Math.Log(totals[i])) : 0;
    }

    private static double LogTotal(double[] logs)
    {
        double largest = logs.Max();
        return largest + Math.Log(logs.Sum(log => Math.Exp(log - largest)));
    }

    private double[] LogSurvivors(double age) => [.. parts.Select((part, i) => logWeights[i] - part.Cumulative(startAge, age))];
}
