namespace Graunt.Valuation;

/// <summary>Checks that what is asked for suits the basis.</summary>
internal static class Requests
{
    private const int MostRows = 200_000;

    /// <summary>Refuses a duration or a year that none of the bases would use.</summary>
    public static void RequireAxes(IReadOnlyList<Basis> bases, double? duration, double? year)
    {
        if (duration is not null && !bases.Any(basis => basis.Axes.HasFlag(BasisAxes.Duration)))
            throw new InputException(
                "--duration does not apply: the basis has no select period and does not depend on duration. Leave it out.");
        if (year is not null && !bases.Any(basis => basis.Axes.HasFlag(BasisAxes.Year)))
            throw new InputException(
                "--year does not apply: the basis does not depend on calendar time. Leave it out, or add --improvement.");
    }

    /// <summary>Refuses a covariate that none of the bases depends on.</summary>
    public static void RequireKnown(IReadOnlyList<Basis> bases, Profile given)
    {
        Profile unknown = new(given.Values.Where(value => bases.All(basis => Used(basis, given)[value.Name] is null)));
        if (unknown.Values.Count > 0) bases[0].Resolve(unknown);
    }

    public static MultiStateBasis RequireStates(Basis basis, string options) => basis as MultiStateBasis
        ?? throw new InputException($"{options} can be used only on a basis with several states, and {basis.Name} has one.");

    /// <summary>Every profile that the given values leave open. Too many to list are refused.</summary>
    public static Profile[] Profiles(Basis basis, Profile given, int rowsEach)
    {
        int most = Math.Max(1, MostRows / rowsEach);
        Profile[] profiles = [.. Bases.Profiles.All(basis, given).Take(most + 1)];
        return profiles.Length <= most
            ? profiles
            : throw new InputException(
                $"Every profile at every age makes more than {Words.Count(MostRows)} rows. Fix some covariates with --set.");
    }

    /// <summary>The part of a profile that a basis depends on.</summary>
    public static Profile Used(Basis basis, Profile profile) =>
        new(profile.Values.Where(value => basis.Variables.Any(v => v.Name.Equals(value.Name, StringComparison.OrdinalIgnoreCase))));
}
