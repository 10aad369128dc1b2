namespace Graunt.Inference;

/// <summary>Reads the text of <see cref="Terms"/>.</summary>
internal static class TermsParser
{
    private const int MostCrossed = 6;

    public static IReadOnlyList<Term> Parse(string text)
    {
        if (string.IsNullOrWhiteSpace(text)) return [];
        return [.. Split(text, '+').SelectMany(sum =>
            Cross([.. Split(sum, '*').Select(product => Split(product, ':').Select(Variable).ToArray())]))
            .Select(variables => new Term([.. variables.DistinctBy(v => v.ToString().ToUpperInvariant()).OrderBy(v => v.Axis is null)]))
            .DistinctBy(term => term.Key)];
    }

    /// <summary>The trimmed pieces between separators that stand outside brackets and backticks.</summary>
    public static List<string> Split(string text, char separator)
    {
        var pieces = new List<string>();
        int depth = 0, start = 0;
        bool quoted = false;
        for (int i = 0; i < text.Length && depth >= 0; i++)
        {
            if (text[i] == '`') quoted = !quoted;
            if (quoted) continue;
            depth += text[i] switch { '(' => 1, ')' => -1, _ => 0 };
            if (depth != 0 || text[i] != separator) continue;
            pieces.Add(text[start..i].Trim());
            start = i + 1;
        }
        pieces.Add(text[start..].Trim());
        if (depth != 0 || quoted) throw Refuse(text, "a bracket or backtick has no partner");
        return pieces.Contains("") ? throw Refuse(text, $"a name is missing beside '{separator}'") : pieces;
    }

    public static string Unquote(string name) => name is ['`', .. var inner, '`'] ? inner : name;

    // a*b*c is every non-empty subset, the smaller ones first.
    private static IEnumerable<IEnumerable<TermVariable>> Cross(TermVariable[][] parts) =>
        parts.Length > MostCrossed
            ? throw new InputException(
                $"The terms cross more than {MostCrossed} columns with '*'. List the interactions that you need with ':'.")
            : Enumerable.Range(1, (1 << parts.Length) - 1).OrderBy(int.PopCount).Select(subset =>
                parts.Where((_, i) => ((subset >> i) & 1) == 1).SelectMany(p => p));

    private static TermVariable Variable(string text)
    {
        int open = text.IndexOf('(');
        if (text[0] == '`' || open < 0) return new TermVariable(Unquote(text), null, []);
        string function = text[..open].Trim().ToLowerInvariant();
        if (text[^1] != ')' || function is not ("log" or "cut" or "group"))
            throw Refuse(text, "the only functions are log, cut and group, and a name with brackets goes in backticks");
        List<string> arguments = Split(text[(open + 1)..^1], ',');
        var variable = new TermVariable(Unquote(arguments[0]), function, arguments[1..]);
        return (function == "log") == (variable.Arguments.Count == 0)
            ? variable
            : throw Refuse(text, "the functions are written log(amount), cut(amount, 5000, 12000) and group(area, A|B, C|D)");
    }

    private static InputException Refuse(string text, string cause) =>
        new($"Cannot read '{text}' in the terms: {cause}. Write them as in \"sex + benefit + age:benefit\".");
}
