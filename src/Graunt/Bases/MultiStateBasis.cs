namespace Graunt.Bases;

/// <summary>A move that a multi-state basis allows.</summary>
/// <param name="From">The state left.</param>
/// <param name="To">The state entered.</param>
public readonly record struct Move(string From, string To);

/// <summary>
/// A basis with several states and an intensity for each move between them. A state that no move leaves is absorbing, and counts as death.
/// Its force of mortality is that of all the living states together.
/// </summary>
public abstract class MultiStateBasis : Basis
{
    /// <summary>The optional variable of a profile that names the state in which a life starts.</summary>
    internal const string StateVariable = "state";

    private protected MultiStateBasis()
    {
    }

    /// <summary>The states, living ones first.</summary>
    public abstract IReadOnlyList<string> States { get; }

    /// <summary>The moves allowed.</summary>
    public abstract IReadOnlyList<Move> Moves { get; }

    /// <summary>An age, and the share of lives in each of <see cref="States"/> at it; null if the basis does not say how lives start.</summary>
    internal virtual (double Age, double[] Shares)? InitialShares => null;

    /// <summary>Whether the moves out of a state depend on the time already spent in it.</summary>
    internal virtual bool DependsOnStay(int state) => false;

    /// <summary>The intensity of one of <see cref="Moves"/> along a life. Where it depends on the stay, the position's duration is the stay so far.</summary>
    internal abstract Hazard Intensity(int move, Profile profile, Position start);
}
