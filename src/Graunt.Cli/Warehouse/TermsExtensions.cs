namespace Graunt.Cli.Warehouse;

internal static class TermsExtensions
{
    /// <summary>The columns and time axes by which cells must be split for some terms to be fitted to them.</summary>
    public static IEnumerable<string> ColumnsAndAxes(this Terms terms) =>
        terms.List.SelectMany(term => term.Variables).Select(variable => variable.Column).Distinct(StringComparer.OrdinalIgnoreCase);
}
