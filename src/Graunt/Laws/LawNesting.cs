namespace Graunt.Laws;

/// <summary>Which laws are special cases of which.</summary>
internal static class LawNesting
{
    /// <summary>The laws inside one, each with the number of the larger law's parameters that then lie on their boundary.</summary>
    public static Dictionary<string, int> Within(MortalityLaw law, Design design)
    {
        var within = new Dictionary<string, int>();
        foreach (MortalityLaw other in MortalityLaw.All.Where(other =>
            other != law && other.Curve == AgeCurve.Linear && law.Curve == AgeCurve.Linear))
        {
            if ((other.HasMakeham && !law.HasMakeham) || (other.Plateau != law.Plateau && law.Plateau != Plateau.Fitted)) continue;
            within[other.Name] =
                (law.HasMakeham && !other.HasMakeham ? 1 : 0) + (law.Plateau == Plateau.Fitted && other.Plateau == Plateau.None ? 1 : 0);
        }
        // With no slope, a Makeham constant or a plateau is not identified, so only these laws test against a constant rate.
        if (law == MortalityLaw.Gompertz || (law == MortalityLaw.Weibull && !design.Uses(TimeAxis.Age)))
            within[MortalityLaw.Constant.Name] = 0;
        return within;
    }
}
