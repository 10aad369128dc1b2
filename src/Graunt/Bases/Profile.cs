using System.Globalization;

namespace Graunt.Bases;

/// <summary>The covariate values of a kind of life, such as sex=F and benefit=High. Numbers are written with a decimal point.</summary>
public sealed class Profile : IEquatable<Profile>
{
    /// <summary>A profile from names and values.</summary>
    public Profile(params IEnumerable<(string Name, string Value)> values)
    {
        Values = [.. values];
        for (int i = 1; i < Values.Count; i++)
        {
            if (this[Values[i].Name] != Values[i].Value)
                throw new InputException($"The profile gives {Values[i].Name} two values. Keep one.");
        }
    }

    /// <summary>The profile of a basis without covariates.</summary>
    public static Profile Empty { get; } = new();

    /// <summary>The names and values, in order.</summary>
    public IReadOnlyList<(string Name, string Value)> Values { get; }

    /// <summary>A covariate's value, or null if the profile does not give it.</summary>
    public string? this[string name]
    {
        get
        {
            for (int i = 0; i < Values.Count; i++)
            {
                if (Values[i].Name.Equals(name, StringComparison.OrdinalIgnoreCase)) return Values[i].Value;
            }
            return null;
        }
    }

    /// <inheritdoc/>
    public bool Equals(Profile? other) =>
        other is not null && Values.Count == other.Values.Count && Values.All(v => other[v.Name] == v.Value);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Profile);

    /// <inheritdoc/>
    public override int GetHashCode() =>
        Values.Aggregate(0, (hash, v) => hash + HashCode.Combine(StringComparer.OrdinalIgnoreCase.GetHashCode(v.Name), v.Value));

    /// <summary>"sex=F, benefit=High", or "all lives" for the empty profile.</summary>
    public override string ToString() => Values.Count == 0 ? "all lives" : string.Join(", ", Values.Select(v => $"{v.Name}={v.Value}"));

    /// <summary>The value of a numeric variable in a resolved profile.</summary>
    internal double Number(string name) => double.Parse(this[name]!, CultureInfo.InvariantCulture);
}

/// <summary>A covariate that a basis depends on.</summary>
public sealed class BasisVariable
{
    internal BasisVariable(string name, IReadOnlyList<string> levels) => (Name, Levels) = (name, levels);

    internal BasisVariable(string name, double typical) => (Name, Typical) = (name, typical);

    /// <summary>The covariate's name.</summary>
    public string Name { get; }

    /// <summary>A factor's levels; null for a number.</summary>
    public IReadOnlyList<string>? Levels { get; }

    /// <summary>For a number, a typical value in the data, at which reports show it.</summary>
    public double? Typical { get; }

    /// <summary>Whether a profile may leave it out, in which case the basis averages over it.</summary>
    public bool Optional { get; internal init; }

    /// <summary>Levels that were in the data but have no estimate, for want of deaths.</summary>
    internal IReadOnlyList<string> LevelsWithoutDeaths { get; init; } = [];

    /// <summary>For a number that the basis takes in bands, one value in each band; reports show them all.</summary>
    internal IReadOnlyList<double> BandValues { get; init; } = [];

    internal string Example => Levels?[0] ?? Words.Exact(Typical ?? 0);

    /// <summary>The values at which reports show the variable.</summary>
    internal IReadOnlyList<string> Shown => Levels ?? (BandValues.Count > 0 ? [.. BandValues.Select(Words.Exact)] : [Example]);

    /// <summary>A typed value in the basis's own spelling.</summary>
    internal string Resolve(string value)
    {
        if (Levels is null)
        {
            return NumericCovariate.TryParse(value, out double number)
                ? Words.Exact(number)
                : throw new InputException($"{Name} is a number in this basis, and '{value}' is not. Write it as in {Name}={Example}.");
        }
        if (Factor.Match(Levels, value) < 0) value = Sexes.Match(Name, Levels.Union(LevelsWithoutDeaths), value) ?? value;
        return Factor.Match(LevelsWithoutDeaths, value) >= 0 && !Levels.Contains(value)
            ? throw new InputException($"The basis has no estimate for {Name}={value}, which had no deaths. "
                + "Merge it with another level and fit again.")
            : Levels[Factor.Find(Name, Levels, value)];
    }
}
