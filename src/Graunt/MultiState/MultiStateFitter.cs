namespace Graunt.MultiState;

/// <summary>Maximises the likelihood of some visits, and turns the maximum into a basis with its warnings.</summary>
internal sealed class MultiStateFitter(MultiStateModel model, Visits visits, MultiStateOptions options, Execution execution)
{
    // A rate or share that accounts for less than this of one life in all the data has its maximum at zero.
    private const double Negligible = 1e-3;

    private readonly VisitsProblem problem = new(model, visits, options, execution);

    private ParameterLayout Layout => problem.Layout;

    public MultiStateFit Fit()
    {
        int reference = options.StartAge is null ? -1 : Layout.Initial + problem.ReferenceState;
        int[] free = Rows.Where(Layout.Count, i => i != reference);
        var likelihood = new RestrictedLikelihood(problem.Likelihood, problem.Start(), free);
        (Maximum maximum, Warning? localMaxima) = new MaximumSearch(likelihood, problem, execution).Run(options.Starts);

        double[] theta = likelihood.Expand(maximum.Theta);
        Matrix toUser = problem.Rates.ToUserScale();
        double[] estimates = toUser.Times(theta);
        int[] weak = [.. Identification.Of(maximum.Information).Weak.Select(i => free[i])];
        List<int> atZero = HoldAtZero(estimates, weak), infinite = VanishingLevels.Of(problem, estimates, [.. weak.Except(atZero)]);
        int[] kept = Rows.Where(free.Length, i => !atZero.Contains(free[i]) && !infinite.Contains(free[i]));
        var identification = Identification.Of(maximum.Information.Part(kept));
        Matrix covariance = Matrix.Of(Layout.Count, kept.Length, (i, j) => atZero.Contains(i) ? 0 : toUser[i, free[kept[j]]])
            .Sandwich(identification.Covariance);

        var basis = new MarkovBasis(Layout, ParameterDraws.Normal(estimates, covariance),
            (problem.Exposure.Youngest, problem.Exposure.Oldest), FirstVisits());
        Warning?[] warnings =
        [
            problem.Histories.Unplaced, NotYears(), NoEvidence(), AtZero(atZero, estimates), Infinite(infinite), localMaxima,
            identification.Warn([.. kept.Select(i => likelihood.Names[i])], WatchedLikelihood.Advice),
        ];
        return new MultiStateFit(basis, visits.Provenance, warnings.OfType<Warning>(), SurvivalCheck(theta))
        {
            Parameters = ParameterList.Of(basis, [.. atZero, .. infinite]),
            Criteria = Nesting.Criteria(Layout, options, maximum.Value, free.Length, problem.Histories.Observations, visits.Fingerprint),
            Options = Nesting.Options(model, options),
            ObservedMoves = problem.Histories.ObservedMoves(),
            LifeCount = visits.LifeCount,
            RowCount = visits.Count,
            Deaths = Array.FindAll(problem.Histories.Lives, life => life.Died).Length,
        };
    }

    private Func<IReadOnlyList<SurvivalComparison>> SurvivalCheck(double[] theta)
    {
        if (options.Undated.Count > 0 || model.States.Count == model.Graph.Living) return () => [];
        var check = new FittedSurvival(model, problem.Rates, theta, problem.Histories.Lives, options.StartAge);
        var later = new Execution { Threads = execution.Threads };
        return () => check.Compare(later);
    }

    // The optimiser leaves such a logarithm somewhere on its way to minus infinity, with a variance that would make draws of it absurd.
    private List<int> HoldAtZero(double[] estimates, int[] weak)
    {
        var held = new List<int>();
        double[] shares = options.StartAge is null ? [] : Layout.Shares(estimates);
        foreach (int place in weak)
        {
            int move = place < Layout.Initial ? problem.Rates.MoveOf[place] : -1;
            bool negligible = move < 0
                ? shares[place - Layout.Initial] * visits.LifeCount < Negligible
                : place - Layout.Start(move) < model.Transitions[move].Pieces
                    && MostMoves(move, place - Layout.Start(move), estimates) is > 0 and < Negligible;
            if (negligible) held.Add(place);
        }
        foreach (int place in held) estimates[place] = double.NegativeInfinity;
        for (int move = 0; move < model.Transitions.Count; move++)
        {
            int first = Layout.Start(move), pieces = model.Transitions[move].Pieces;
            if (!Enumerable.Range(first, pieces).All(held.Contains)) continue;
            Array.Clear(estimates, first + pieces, Layout.End(move) - first - pieces);
            held.AddRange(Enumerable.Range(first + pieces, Layout.End(move) - first - pieces));
        }
        return held;
    }

    // The moves that one piece of a transition would make if every life were always in its first state; zero if no life is in that piece.
    private double MostMoves(int move, int piece, double[] estimates)
    {
        IReadOnlyList<double> cuts = model.Transitions[move].Cuts;
        double low = piece > 0 ? cuts[piece - 1] : 0, high = piece < cuts.Count ? cuts[piece] : double.PositiveInfinity, total = 0;
        TransitionHazard[] hazards = [.. problem.Patterns.Values.Select(covariates => Layout.Hazard(move, estimates, covariates))];
        foreach (Chain chain in problem.Histories.Chains)
        {
            double age = chain.From;
            foreach (Leg leg in chain.Legs)
            {
                (double from, double to, age) = (Math.Max(age, low), Math.Min(leg.To, high), leg.To);
                if (to > from) total += Math.Max(double.Epsilon, hazards[leg.Pattern].Cumulative(from, to));
            }
        }
        return total;
    }

    private StateMix? FirstVisits()
    {
        if (options.StartAge is not null) return null;
        FollowUp[] lives = problem.Histories.Lives;
        double[] ages = new double[lives.Length], shares = new double[model.States.Count];
        for (int i = 0; i < lives.Length; i++) (ages[i], shares[lives[i].State]) = (lives[i].Entry, shares[lives[i].State] + 1);
        Array.Sort(ages);
        return new StateMix(ages[ages.Length / 2], Array.ConvertAll(shares, count => count / lives.Length));
    }

    private Warning? NotYears() => visits.CouldBeYears ? null : new Warning("ages-not-years",
        $"Ages run up to {Words.Number(visits.Oldest)}, so they are not years. Every age, time and rate here is in their own unit, and the "
        + "model cannot be valued. To have it in years, give --age-unit days, weeks or months.");

    private Warning? NoEvidence()
    {
        string[] unseen = [.. Rows.Where(model.Transitions.Count, move => !problem.Exposure.WasSeen(move))
            .Select(move => $"{model.Graph.Moves[move]}")];
        return unseen.Length == 0
            ? null
            : new Warning("no-evidence", $"No life is seen to go {Words.List(unseen, "or")} from one known state to the "
            + "next, so the estimate rests only on what other histories imply. Leave out any transition that cannot happen.");
    }

    private Warning? Infinite(List<int> held) => held.Count == 0 ? null : new Warning(Identification.WeakCode,
        $"{Words.List(held.Select(place => Layout.Names[place]))} cannot be estimated: the likelihood is highest if the lives of some "
        + "level never make that move. Their intensity is held at all but zero, so no limit allows for its being more. If that level is "
        + "the reference, choose another with --reference. To avoid this, merge levels or give the move fewer terms (terms=none).");

    private Warning? AtZero(List<int> held, double[] estimates)
    {
        string[] names = [.. held.Where(place => double.IsNegativeInfinity(estimates[place])).Select(place => Layout.Names[place])];
        return names.Length == 0 ? null : new Warning(Identification.WeakCode, $"The data gives no evidence for {Words.List(names, "or")}: "
            + "the likelihood is highest at a rate or share of zero. It is held at zero, so no limit allows for its being more.");
    }
}
