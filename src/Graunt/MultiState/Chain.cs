namespace Graunt.MultiState;

/// <summary>The stretch of a life from one row to the next.</summary>
/// <param name="To">The age at its end.</param>
/// <param name="Pattern">The number of its covariates' values.</param>
/// <param name="End">What was seen at its end.</param>
internal readonly record struct Leg(double To, int Pattern, Sighting End);

/// <summary>
/// The legs from one known state of a life to the next. By the Markov property the likelihood is a product over chains, and equal chains
/// are equal factors whoever they belong to.
/// </summary>
/// <param name="State">The state at the start; -1 at the start age, where it comes from the initial shares.</param>
/// <param name="From">The age at the start.</param>
/// <param name="Legs">At least one leg.</param>
internal sealed record Chain(int State, double From, Leg[] Legs)
{
    public bool Equals(Chain? other)
    {
        if (other is null || State != other.State || From != other.From || Legs.Length != other.Legs.Length) return false;
        for (int i = 0; i < Legs.Length; i++)
        {
            if (Legs[i].To != other.Legs[i].To || Legs[i].Pattern != other.Legs[i].Pattern || Legs[i].End.Number != other.Legs[i]
                .End.Number)
                return false;
        }
        return true;
    }

    public override int GetHashCode()
    {
        int hash = From.GetHashCode() + State;
        foreach (Leg leg in Legs) hash = (((((hash * 31) + leg.To.GetHashCode()) * 31) + leg.Pattern) * 31) + leg.End.Number;
        return hash;
    }
}

/// <summary>A life from where the likelihood takes it up to its last row.</summary>
/// <param name="State">Its first known state; -1 at the start age.</param>
/// <param name="Pattern">The number of its covariates' values then.</param>
/// <param name="Entry">Its age then.</param>
/// <param name="Exit">Its age at its last row.</param>
/// <param name="Died">Whether that row is in an absorbing state.</param>
internal readonly record struct FollowUp(int State, int Pattern, double Entry, double Exit, bool Died);
