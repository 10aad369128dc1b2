namespace Graunt.Valuation;

/// <summary>Turns any basis into values, life tables and capital.</summary>
public static class Valuing
{
    /// <summary>A life with the given covariates, such as <c>("sex", "F")</c>. A missing or unknown one is refused.</summary>
    public static Life For(this Basis basis, params IEnumerable<(string Name, string Value)> values) => new(basis, new Profile(values));

    /// <summary>A life with a profile. A missing or unknown covariate is refused.</summary>
    public static Life For(this Basis basis, Profile profile) => new(basis, profile);
}
