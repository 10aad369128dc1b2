using System.Collections.Concurrent;

namespace Graunt.Forecasting;

/// <summary>The basis that a model's rates are relative to, read at the middle of each cell. It is taken as known.</summary>
internal sealed class Offset(Basis basis)
{
    private const int AgesInKey = 256;

    // Every draw asks for the same rates, and a basis may be slow to give them.
    private readonly ConcurrentDictionary<Profile, ConcurrentDictionary<int, double>> known = new();

    public Basis Basis => basis;

    /// <summary>The rate of a resolved profile by whole age and year; a year of 0 stands for the basis's default.</summary>
    public Func<int, int, double> For(Profile profile)
    {
        ConcurrentDictionary<int, double> rates = known.GetOrAdd(profile, _ => new());
        bool byYear = basis.Axes.HasFlag(BasisAxes.Year);
        Func<int, double> read = key =>
            basis.Rate((key % AgesInKey) + 0.5, profile, year: key < AgesInKey ? null : (key / AgesInKey) + 0.5);
        return (age, year) => rates.GetOrAdd((byYear ? year * AgesInKey : 0) + Math.Min(age, (int)Lives.OldestAge - 1), read);
    }
}
