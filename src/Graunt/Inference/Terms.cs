namespace Graunt.Inference;

/// <summary>
/// The covariates of a model, written as in <c>sex + benefit + age:benefit</c>. Text columns are factors and numeric ones slopes.
/// <c>a:b</c> is an interaction and <c>a*b</c> means <c>a + b + a:b</c>. <c>log(amount)</c>, <c>cut(amount, 5000, 12000)</c> and
/// <c>group(area, A|B, C|D)</c> transform a column. <c>age</c>, <c>year</c> and <c>duration</c> are the time axes. Put an awkward name in
/// backticks.
/// </summary>
public sealed class Terms
{
    private Terms(IReadOnlyList<Term> list, IReadOnlyList<string> factors, IReadOnlyList<(string Column, string Level)> references) =>
        (List, Factors, References) = (list, factors, references);

    /// <summary>No covariates.</summary>
    public static Terms None { get; } = new([], [], []);

    /// <summary>The data's columns that the terms use; the time axes are not among them.</summary>
    public IReadOnlyList<string> Columns =>
        [.. List.SelectMany(t => t.Variables).Where(v => v.Axis is null).Select(v => v.Column).Distinct(StringComparer.OrdinalIgnoreCase)];

    internal IReadOnlyList<Term> List { get; }

    /// <summary>
    /// The same for every spelling of each term, and different for a slope and a factor; they tell which models are nested.
    /// </summary>
    internal IReadOnlyList<string> Keys =>
        [.. List.Select(term => term.Key + string.Concat(term.Variables.Where(IsFactor).Select(_ => " as factor")))];

    internal IReadOnlyList<string> Factors { get; }

    internal IReadOnlyList<(string Column, string Level)> References { get; }

    /// <summary>Reads terms. Blank text gives <see cref="None"/>, and a repeated term counts once.</summary>
    public static Terms Parse(string text) => new(TermsParser.Parse(text), [], []);

    /// <summary>The same terms, with a numeric column taken as a factor.</summary>
    public Terms WithFactor(string column) => new(List, [.. Factors, RequireUsed(column, "--factor")], References);

    /// <summary>
    /// The same terms, with the level of a factor against which the others are measured. It is otherwise the first in ordinal order.
    /// </summary>
    public Terms WithReference(string column, string level) =>
        new(List, Factors, [.. References, (RequireUsed(column, "--reference"), level)]);

    /// <summary>The terms as <see cref="Parse"/> reads them.</summary>
    public override string ToString() => string.Join(" + ", List);

    /// <summary>The terms as options of a saved model.</summary>
    internal Dictionary<string, string> Options() => new Dictionary<string, string>
    {
        ["terms"] = ToString(),
        ["factor"] = string.Join(", ", Factors),
        ["reference"] = string.Join(", ", References.Select(r => $"{r.Column}={r.Level}")),
    }.Where(option => option.Value.Length > 0).ToDictionary();

    internal bool IsFactor(TermVariable variable) => Factors.Contains(variable.Column, StringComparer.OrdinalIgnoreCase);

    internal Terms WithoutReference(string column) =>
        new(List, Factors, [.. References.Where(r => !r.Column.Equals(column, StringComparison.OrdinalIgnoreCase))]);

    private string RequireUsed(string column, string flag)
    {
        string[] used = [.. List.SelectMany(t => t.Variables).Select(v => v.Column)];
        return used.Contains(column, StringComparer.OrdinalIgnoreCase)
            ? column
            : throw new InputException(
                $"{flag} names '{column}', which is not among the terms.{Words.Suggest(column, used)} Add it to --terms, or drop {flag}.");
    }
}

/// <summary>The three clocks that run together along a life.</summary>
internal enum TimeAxis
{
    Age,
    Duration,
    Year,
}

/// <summary>A column in a term, with the function applied to it, if any: "log", "cut" or "group".</summary>
internal sealed record TermVariable(string Column, string? Function, IReadOnlyList<string> Arguments)
{
    public TimeAxis? Axis => AxisNamed(Column);

    public static TimeAxis? AxisNamed(string name) =>
        name.ToUpperInvariant() switch { "AGE" => TimeAxis.Age, "DURATION" => TimeAxis.Duration, "YEAR" => TimeAxis.Year, _ => null };

    /// <summary>A name or level as it must be written in terms.</summary>
    public static string Quote(string name) => name.Any("+:*(),|".Contains) ? $"`{name}`" : name;

    public override string ToString() =>
        Function is null ? Quote(Column) : $"{Function}({string.Join(", ", [Quote(Column), .. Arguments])})";
}

/// <summary>One variable, or the interaction of several.</summary>
internal sealed record Term(IReadOnlyList<TermVariable> Variables)
{
    /// <summary>The same for every spelling of the term.</summary>
    public string Key => string.Join(":", Variables.Select(v => v.ToString().ToUpperInvariant()).Order(StringComparer.Ordinal));

    public override string ToString() => string.Join(":", Variables);
}
