namespace Graunt.Bases;

/// <summary>The words for the sexes in English, French and German, since a table and a file of members seldom use the same ones.</summary>
internal static class Sexes
{
    private static readonly string[] Columns = ["sex", "gender", "sexe", "genre", "geschlecht"];

    private static readonly string[][] Spellings =
    [
        ["m", "male", "males", "man", "men", "h", "homme", "hommes", "masculin", "mann", "männer", "manner", "männlich", "mannlich"],
        ["f", "female", "females", "woman", "women", "femme", "femmes", "féminin", "feminin", "w", "frau", "frauen", "weiblich"],
    ];

    public static bool IsSex(string word) => Of(word) >= 0;

    /// <summary>The one level of a column for sex that means the same as a word; null if there is none, or several.</summary>
    public static string? Match(string column, IEnumerable<string> levels, string word) =>
        Columns.Contains(column, StringComparer.OrdinalIgnoreCase) && IsSex(word)
            && levels.Where(level => Of(level) == Of(word)).ToArray() is [string only] ? only : null;

    private static int Of(string word) =>
        Array.FindIndex(Spellings, words => words.Contains(word.Trim(), StringComparer.OrdinalIgnoreCase));
}
