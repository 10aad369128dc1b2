using Graunt.Valuation;

namespace Graunt.Simulation;

/// <summary>Simulates experience from the point estimates of any basis. The seed is that of the <see cref="Execution"/>.</summary>
public static class Simulating
{
    /// <summary>
    /// Invents lives and draws their deaths. They have an <c>id</c> and the basis's covariates. A life that reaches the basis's final age
    /// dies there, and one that is alive at the end of a dated study leaves at the start of the next day.
    /// </summary>
    public static Lives Simulate(this Basis basis, SimulationOptions options, Execution? execution = null)
    {
        execution ??= Execution.Default;
        return Lifetimes.Draw(Recruits.Create(basis, options.Checked(), execution.Seed), basis, null, execution);
    }

    /// <summary>
    /// Follows the lives of a book from its valuation date, or from <see cref="SimulationOptions.From"/>. The options give only the study:
    /// its dates or length, the age limit, withdrawals and covariates that the book lacks.
    /// </summary>
    public static Lives Simulate(this Basis basis, Book book, SimulationOptions options, Execution? execution = null)
    {
        execution ??= Execution.Default;
        return Lifetimes.Draw(Recruits.Of(book, options.Checked(), execution.Seed), basis, options.Profile, execution);
    }

    /// <summary>
    /// Invents lives, given by ages, and follows them from state to state. They start in the <c>state</c> that the options' profile or mix
    /// gives, else in the basis's own mix, else in each living state equally. Deaths are always exactly dated.
    /// </summary>
    public static Visits SimulateVisits(this MultiStateBasis basis, SimulationOptions options, VisitPlan? plan = null,
        Execution? execution = null)
    {
        execution ??= Execution.Default;
        Lives spells = Recruits.Create(basis, options.Checked(), execution.Seed);
        return Trajectories.Draw(spells, basis, null, plan ?? new VisitPlan(), execution);
    }

    /// <summary>
    /// Follows the lives of a book from state to state, each from its own <c>state</c> and <c>duration</c> where it has them.
    /// </summary>
    public static Visits SimulateVisits(this MultiStateBasis basis, Book book, SimulationOptions options, VisitPlan? plan = null,
        Execution? execution = null)
    {
        execution ??= Execution.Default;
        Lives spells = Recruits.Of(book, options.Checked(), execution.Seed);
        return Trajectories.Draw(spells, basis, options.Profile, plan ?? new VisitPlan(), execution);
    }

    /// <summary>
    /// The same lives with their deaths drawn afresh. A survivor is observed until its exit, and a life that died until the end of the
    /// study; where only ages are known, that end is drawn from the times for which the survivors were observed.
    /// </summary>
    public static Lives Simulate(this Basis basis, Lives lives, Execution? execution = null)
    {
        execution ??= Execution.Default;
        return Lifetimes.Draw(Spells(lives, basis, execution.Seed), basis, null, execution);
    }

    /// <summary>The same cells with Poisson deaths, at the basis's rate in the middle of each cell.</summary>
    public static Cells Simulate(this Basis basis, Cells cells, Execution? execution = null) =>
        (Cells)Resampler.For(cells, basis).Next(new RandomStream((execution ?? Execution.Default).Seed, substream: -11));

    /// <summary>The spells for which the lives would have been observed had none died.</summary>
    internal static Lives Spells(Lives lives, Basis basis, long seed)
    {
        var windows = new ObservationWindows(lives, basis.FinalAge + 1);
        var random = new RandomStream(seed, substream: -10);
        double[] ends = [.. Enumerable.Range(0, lives.Count).Select(row => windows.Draw(row, random))];
        var nobody = new bool[lives.Count];
        if (lives.Dates is not { } dates)
            return new Lives(lives.Entry, ends, nobody, lives.Covariates, lives.Provenance, lives.OnsetAges, lives.EntryYears);
        int[] days = [.. dates.Exit.Select((day, row) =>
            lives.Dead[row] ? Math.Max(day + 1, Lifetimes.DayAt(dates.Birth[row], ends[row] + 1e-9)) : day)];
        return new Lives(dates with { Exit = days }, nobody, lives.Covariates, lives.Provenance) { StudyEnd = lives.StudyEnd };
    }
}
