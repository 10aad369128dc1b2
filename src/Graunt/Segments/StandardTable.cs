namespace Graunt.Segments;

/// <summary>The logits of a standard table's qx at each whole age. They are infinite where qx is 0 or 1.</summary>
internal sealed record StandardTable(string Name, int FirstAge, double FinalAge, double[] Logits)
{
    /// <summary>Tabulates a basis that gives one rate at each age. A select table gives its ultimate rates.</summary>
    public static StandardTable Of(Basis basis)
    {
        string[] needed = [.. basis.Variables.Where(v => !v.Optional).Select(v => v.Name)];
        if (basis.Axes.HasFlag(BasisAxes.Year) && basis.DefaultYear is null) needed = [.. needed, "calendar year"];
        if (basis.Axes.HasFlag(BasisAxes.Duration) && basis is not RateTable { SelectPeriod: > 0 }) needed = [.. needed, "duration"];
        if (needed.Length > 0)
        {
            throw new InputException($"A standard table has one rate at each age, but {basis.Name} also depends on {Words.List(needed)}. "
                + "Write out the table that you mean with 'graunt table', and use that.");
        }
        if (basis is RateTable table) basis = table.Unclosed;
        int end = (int)Math.Ceiling(basis.FinalAge), first = (int)Math.Ceiling(basis.FirstAge);
        while (first < end - 1 && !HasRate(basis, first)) first++;
        double[] logits = [.. Enumerable.Range(first, end - first).Select(age => LogitOf(Force(basis, age)))];
        return new StandardTable(basis.Name, first, basis.FinalAge, logits);
    }

    /// <summary>The origin of some data together with that of its standard, as a model records them.</summary>
    public static Provenance Sources(Provenance data, Basis standard) => standard is RateTable table
        ? data with { Inputs = [.. data.Inputs, .. table.Inputs], Warnings = [.. data.Warnings, .. table.Warnings] }
        : data;

    /// <summary>logit q for q = 1 - e^-μ, which is log(e^μ - 1).</summary>
    public static double LogitOf(double force) => force + Math.Log(Probability(force));

    /// <summary>The force whose q has this logit: log(1 + e^logit).</summary>
    public static double ForceOf(double logit) =>
        logit > 0 ? logit + ForceOf(-logit) : 2 * Math.Atanh(1 / (1 + (2 * Math.Exp(-logit))));

    /// <summary>1 - e^-μ, without the cancellation at small μ.</summary>
    public static double Probability(double force) => force < 1 ? 2 * Math.Exp(-force / 2) * Math.Sinh(force / 2) : 1 - Math.Exp(-force);

    /// <summary>The force of a Brass table at each age. Where the standard's qx is 0 or 1, so is the table's.</summary>
    public double[] Forces(double intercept, double slope) =>
        Array.ConvertAll(Logits, logit => ForceOf(double.IsFinite(logit) ? intercept + (slope * logit) : logit));

    /// <summary>The logits at the ages of some data. Ages at which the standard has none are refused.</summary>
    public double[] At(int[] ages, Provenance provenance)
    {
        double[] logits = Array.ConvertAll(ages, age =>
            age >= FirstAge && age - FirstAge < Logits.Length ? Logits[age - FirstAge] : double.NaN);
        string[] outside = [.. ages.Where((_, i) => !double.IsFinite(logits[i])).Select(age => Words.Exact(age))];
        if (outside.Length == 0) return logits;
        int[] inside = [.. ages.Where((_, i) => double.IsFinite(logits[i]))];
        throw new InputException($"There is exposure in {provenance.Name} at {(outside.Length == 1 ? "age" : "ages")} "
            + $"{Words.List(outside)}, "
            + $"where the standard table ({Name}) has no qx between 0 and 1. "
            + (inside.Length == 0 ? "Use another standard." : $"Choose ages that it covers, as in --ages {inside[0]}-{inside[^1]}."));
    }

    private static double Force(Basis basis, int age) => basis.Follow(Profile.Empty, basis.Start(age)).Cumulative(age, age + 1);

    // The ultimate rates of a select table often start later than its select ones.
    private static bool HasRate(Basis basis, int age)
    {
        try
        {
            return Force(basis, age) >= 0;
        }
        catch (InputException)
        {
            return false;
        }
    }
}
