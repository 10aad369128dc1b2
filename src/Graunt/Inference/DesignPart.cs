using System.Globalization;

namespace Graunt.Inference;

/// <summary>A function of one covariate or time axis.</summary>
internal abstract record DesignPart(string Variable)
{
    public TimeAxis? Axis { get; } = TermVariable.AxisNamed(Variable);

    public abstract double Of(double value);

    public virtual double Of(string value) => Of(double.Parse(value, CultureInfo.InvariantCulture));

    /// <summary>Multiplies each row's value by the part, or by NaN where the covariate is blank.</summary>
    public virtual void Multiply(double[] values, Covariate covariate)
    {
        double[] numbers = ((NumericCovariate)covariate).Values;
        for (int row = 0; row < values.Length; row++) values[row] *= double.IsNaN(numbers[row]) ? double.NaN : Of(numbers[row]);
    }
}

/// <summary>The number itself.</summary>
internal sealed record SlopePart(string Variable) : DesignPart(Variable)
{
    public override double Of(double value) => value;
}

/// <summary>The number's logarithm.</summary>
internal sealed record LogPart(string Variable) : DesignPart(Variable)
{
    public override double Of(double value) =>
        value > 0
            ? Math.Log(value)
            : throw new InputException($"The model uses log({Variable}), so {Variable} must be above zero, not {Words.Number(value)}.");
}

/// <summary>1 where the number lies in [From, To), else 0.</summary>
internal sealed record BandPart(string Variable, double From, double To) : DesignPart(Variable)
{
    public override double Of(double value) => value >= From && value < To ? 1 : 0;
}

/// <summary>1 at any of some levels, else 0.</summary>
internal sealed record LevelPart(string Variable, IReadOnlyList<string> Levels) : DesignPart(Variable)
{
    public override double Of(double value) => Of(Words.Exact(value));

    public override double Of(string value) => Levels.Contains(value) ? 1 : 0;

    public override void Multiply(double[] values, Covariate covariate)
    {
        Factor factor = covariate.AsFactor();
        double[] byCode = [double.NaN, .. factor.Levels.Select(Of)];
        int[] codes = factor.Codes;
        for (int row = 0; row < values.Length; row++) values[row] *= byCode[codes[row] + 1];
    }
}
