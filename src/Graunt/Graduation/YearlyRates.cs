namespace Graunt.Graduation;

/// <summary>Reads a table or model that is taken as known as one constant force for each year of age, which keeps its qx.</summary>
internal static class YearlyRates
{
    /// <summary>The forces at whole ages. <paramref name="option"/> names the basis in a refusal.</summary>
    public static double[] Of(Basis basis, string option, int firstAge, int lastAge)
    {
        if (firstAge < basis.FirstAge)
        {
            throw new InputException($"{option} starts at age {Words.Number(basis.FirstAge)}, and is needed from age {firstAge}. "
                + "Give one that starts earlier, or leave the youngest ages out with --ages.");
        }
        Hazard hazard = Follow(basis, option, firstAge);
        double[] rates = [.. Enumerable.Range(firstAge, lastAge - firstAge + 1).Select(age => Force(basis, hazard, age))];
        return Array.FindIndex(rates, rate => !double.IsFinite(rate)) is >= 0 and int end
            ? throw new InputException($"{option} has no finite rate from age {firstAge + end}, and is needed to age {lastAge}. "
                + $"Give one that runs further, or stop at {firstAge + end - 1} with --extend-to and --ages.")
            : rates;
    }

    /// <summary>The last whole age, up to 119, with a finite force.</summary>
    public static int LastAge(Basis basis, string option)
    {
        int first = (int)Math.Ceiling(basis.FirstAge), last = (int)Basis.DefaultFinalAge - 1;
        Hazard hazard = Follow(basis, option, first);
        while (last > first && !double.IsFinite(Force(basis, hazard, last))) last--;
        return last;
    }

    private static double Force(Basis basis, Hazard hazard, int age) => age + 1 > basis.FinalAge
        ? double.PositiveInfinity
        : hazard.Cumulative(age, age + 1);

    private static Hazard Follow(Basis basis, string option, int age)
    {
        string[] needs = [.. basis.Variables.Where(variable => !variable.Optional).Select(variable => variable.Name)];
        if (basis.Axes.HasFlag(BasisAxes.Year)) needs = [.. needs, "calendar year"];
        // A table ends its lives with qx = 1, but here its last age needs the rate that it states.
        return needs.Length == 0
            ? ((basis as RateTable)?.Unclosed ?? basis).Follow(Profile.Empty, basis.Start(age))
            : throw new InputException($"{option} depends on {Words.List(needs)}. "
                + "Write the rates that you want with 'graunt table', and give that file.");
    }
}
