namespace Graunt.Valuation;

/// <summary>Payoffs for lives of one profile at several positions, with as few survival curves as the basis allows.</summary>
internal sealed class Curves
{
    private readonly Profile profile;
    private readonly List<(Position Start, int First, SurvivalSums Sums)> curves = [];

    /// <summary><paramref name="payoffs"/> makes one position's payoffs from its force of mortality and its age.</summary>
    public Curves(Basis basis, Profile profile, IReadOnlyList<Position> starts, Func<Hazard, double, IEnumerable<Payoff>> payoffs)
    {
        this.profile = profile;
        // Where rates depend on age alone, an older life is further along the curve of a younger one. Round ages share its nodes too.
        bool share = basis.Axes == BasisAxes.None && starts.All(start => double.IsInteger(4 * start.Age));
        foreach (Position[] sharing in starts.Chunk(share ? starts.Count : 1))
        {
            Position youngest = sharing.MinBy(start => start.Age);
            Hazard hazard = basis.Follow(profile, youngest);
            Payoff[] all = [.. sharing.SelectMany(start => payoffs(hazard, start.Age))];
            curves.Add((youngest, Count, new SurvivalSums(all)));
            Count += all.Length;
        }
    }

    /// <summary>The number of payoffs, in order of position.</summary>
    public int Count { get; }

    /// <summary>Each payoff's moments under the basis or one of its draws.</summary>
    public void Evaluate(Basis rates, Span<Moments> results)
    {
        foreach ((Position start, int first, SurvivalSums sums) in curves) sums.Evaluate(rates.Follow(profile, start), results[first..]);
    }

    public UncertainValue[] Summarise(DrawSet draws, Execution execution) =>
        draws.Summarise(Count, (draw, results) => Evaluate(draws[draw], results), execution);

    /// <summary>A checked position at which a life can be valued.</summary>
    public static Position Start(Basis basis, Payments payments, double age, double? duration, double? year)
    {
        Position start = basis.Start(age, duration, year);
        return age < payments.FinalAge(basis)
            ? start
            : throw new InputException($"Age {Words.Number(age)} is outside the basis, in which every life has ended by age "
                + $"{Words.Number(payments.FinalAge(basis))}.");
    }
}
