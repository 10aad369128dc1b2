namespace Graunt.MultiState;

/// <summary>How the intensity of a move depends on age x.</summary>
public enum IntensityLaw
{
    /// <summary>log μ = intercept.</summary>
    Constant,

    /// <summary>log μ = intercept + age·x.</summary>
    Gompertz,

    /// <summary>log μ = intercept + log(age)·log x. The shape is 1 more than the coefficient of log x.</summary>
    Weibull,

    /// <summary>Constant between cuts, with an intercept for each piece.</summary>
    Piecewise,
}

/// <summary>A move between two states, and the law of its intensity.</summary>
public sealed record Transition
{
    private Transition(string from, string to, IntensityLaw law, double[] cuts)
    {
        (From, To, Law, Cuts) = (StateName(from), StateName(to), law, Array.AsReadOnly(cuts));
        if (Factor.Match([From], To) >= 0)
            throw new InputException($"A transition needs two different states, not {From} twice. Staying needs none.");
        bool rising = cuts.Length > 0 && cuts.Zip(cuts.Prepend(0), (cut, before) => cut > before && double.IsFinite(cut))
            .All(holds => holds);
        if (law == IntensityLaw.Piecewise && !rising)
            throw new InputException($"The pieces of {Move} need rising ages to cut at, as in {From},{To},piecewise,cuts=70:80.");
    }

    /// <summary>The state left.</summary>
    public string From { get; }

    /// <summary>The state entered.</summary>
    public string To { get; }

    /// <summary>How the intensity depends on age.</summary>
    public IntensityLaw Law { get; }

    /// <summary>The ages between the pieces of a piecewise law; empty for any other.</summary>
    public IReadOnlyList<double> Cuts { get; }

    /// <summary>The age after which the move no longer happens; null if there is none.</summary>
    public double? Until
    {
        get;
        init => field = value is null || (value > (Cuts.Count > 0 ? Cuts[^1] : 0) && double.IsFinite(value.Value))
            ? value
            : throw new InputException($"{Move} cannot stop at age {Words.Exact(value.Value)}. Give an age above zero and above any cut.");
    }

    /// <summary>Those of the model's terms that act on this move; all of them if null.</summary>
    public Terms? Terms { get; init; }

    internal Move Move => new(From, To);

    internal int Pieces => Cuts.Count + 1;

    internal bool HasSlope => Law is IntensityLaw.Gompertz or IntensityLaw.Weibull;

    /// <summary>The text without its terms, which tells whether one model contains another.</summary>
    internal string Form => $"{From},{To},{Law.ToString().ToLowerInvariant()}"
        + (Cuts.Count > 0 ? ",cuts=" + string.Join(':', Cuts.Select(Words.Exact)) : "")
        + (Until is { } until ? ",until=" + Words.Exact(until) : "");

    /// <summary>A move at the same rate at all ages.</summary>
    public static Transition Constant(string from, string to) => new(from, to, IntensityLaw.Constant, []);

    /// <summary>A move whose rate is exponential in age.</summary>
    public static Transition Gompertz(string from, string to) => new(from, to, IntensityLaw.Gompertz, []);

    /// <summary>A move whose rate is a power of age.</summary>
    public static Transition Weibull(string from, string to) => new(from, to, IntensityLaw.Weibull, []);

    /// <summary>
    /// A move whose rate is constant between some rising ages. A move dated at exactly a cut belongs to the piece below it.
    /// </summary>
    public static Transition Piecewise(string from, string to, params IEnumerable<double> cuts) =>
        new(from, to, IntensityLaw.Piecewise, [.. cuts]);

    /// <summary>
    /// Reads <c>FROM,TO,LAW</c>, followed by any of <c>,cuts=70:80</c>, <c>,until=60</c> and, last,
    /// <c>,terms=sex+area</c> or <c>,terms=none</c>.
    /// </summary>
    public static Transition Parse(string text)
    {
        string[] halves = text.Split(",terms=", 2), parts = halves[0].Split(',', StringSplitOptions.TrimEntries);
        if (parts.Length < 3) throw new InputException($"'{text}' is not a transition. Write FROM,TO,LAW, as in married,dead,gompertz.");
        string[] laws = [.. Enum.GetNames<IntensityLaw>().Select(name => name.ToLowerInvariant())];
        int law = Array.IndexOf(laws, parts[2].ToLowerInvariant());
        if (law < 0)
            throw new InputException($"'{parts[2]}' is not a law.{Words.Suggest(parts[2], laws)} Choose {Words.List(laws, "or")}.");
        double[]? cuts = null;
        double? until = null;
        foreach (string part in parts[3..])
        {
            string[] pair = part.Split('=', 2, StringSplitOptions.TrimEntries);
            if (pair is ["until", string age] && until is null) until = Age(age);
            else if (pair is ["cuts", string ages] && cuts is null && law == (int)IntensityLaw.Piecewise)
                cuts = [.. ages.Split(':').Select(Age)];
            else throw new InputException($"'{part}' does not belong in '{text}'. "
                + "Add until=AGE, terms=TERMS or, if piecewise, cuts=70:80, once each.");
        }
        return new Transition(parts[0], parts[1], (IntensityLaw)law, cuts ?? [])
        {
            Until = until,
            Terms = halves is [_, string terms] ? terms.Trim() == "none" ? Terms.None : Terms.Parse(terms) : null,
        };

        double Age(string typed) =>
            NumericCovariate.TryParse(typed, out double age) ? age : throw new InputException($"'{typed}' in '{text}' is not an age.");
    }

    /// <summary>Whether the two are written alike.</summary>
    public bool Equals(Transition? other) => ToString() == other?.ToString();

    /// <inheritdoc/>
    public override int GetHashCode() => ToString().GetHashCode(StringComparison.Ordinal);

    /// <summary>The transition as <see cref="Parse"/> reads it.</summary>
    public override string ToString() => Form + (Terms is null ? "" : ",terms=" + (Terms.List.Count == 0 ? "none" : Terms.ToString()));

    private static string StateName(string name) => name.Trim() is { Length: > 0 } trimmed && !name.AsSpan().ContainsAny(",|")
        ? trimmed
        : throw new InputException($"'{name}' cannot name a state. Give a name without a comma or a bar.");
}
