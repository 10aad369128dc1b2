namespace Graunt.Valuation;

/// <summary>Turns any basis into values, life tables and capital.</summary>
public static class Valuing
{
    /// <summary>A life with the given covariates, such as <c>("sex", "F")</c>. A missing or unknown one is refused.</summary>
    public static Life For(this Basis basis, params IEnumerable<(string Name, string Value)> values) => new(basis, new Profile(values));

    /// <summary>A life with a profile. A missing or unknown covariate is refused.</summary>
    public static Life For(this Basis basis, Profile profile) => new(basis, profile);

    /// <summary>Life expectancies, annuities and assurances at several ages and for every profile that the options leave open.</summary>
    public static ValueResult Value(this Basis basis, ValueOptions options, Execution? execution = null) =>
        new Valuer(basis, options, execution ?? Execution.Default).Run();

    /// <summary>A life table for every profile that the options leave open.</summary>
    public static LifeTable Tabulate(this Basis basis, LifeTableOptions? options = null, Execution? execution = null) =>
        Tabulator.Run(basis, options ?? new LifeTableOptions(), execution ?? Execution.Default);

    /// <summary>The value of a book under each draw of the basis, and the capital that its estimation error calls for.</summary>
    public static CapitalResult Capital(this Basis basis, Book book, CapitalOptions options, Execution? execution = null) =>
        CapitalRun.Run([(basis.Name, basis)], book, options, execution ?? Execution.Default);

    /// <summary>The same under several named bases. The first is the one in use, and the others measure its model risk.</summary>
    public static CapitalResult Capital(this Book book, IEnumerable<(string Name, Basis Basis)> bases, CapitalOptions options,
        Execution? execution = null) => CapitalRun.Run([.. bases], book, options, execution ?? Execution.Default);

    /// <summary>
    /// The basis as the rates of calendar year <paramref name="baseYear"/>, with qx improved by a scale in later years and worsened
    /// in earlier ones. A qx of 1 stays 1. A basis that already depends on the year, or has several states, is refused.
    /// </summary>
    public static Basis Improved(this Basis basis, ImprovementScale scale, int baseYear) => ImprovedBasis.Create(basis, scale, baseYear);

    /// <summary>The rates of one calendar year, held for ever, which give period values in place of cohort ones.</summary>
    public static Basis InYear(this Basis basis, int year) => PeriodBasis.Create(basis, year);
}
