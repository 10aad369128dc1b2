namespace Graunt.Laws;

/// <summary>
/// Each spell's log-likelihood under a law, with its derivatives in the channels. It cuts spells where the rate jumps, and short enough for
/// quadrature where there is no closed form, and adds the pieces up again. One kernel serves any number of threads.
/// </summary>
internal sealed class LawKernel
{
    // Six Gauss-Legendre nodes give about ten digits while η moves by no more than 2, and over 8 years of a curved η.
    private const double LargestRise = 2, LongestCurvedPiece = 8;

    private readonly LawStructure structure;
    private readonly TimeFunction[] functions;
    private readonly bool cells, closedForm, curved;

    /// <summary>A kernel for lives or for cells, with the structure's time functions on whatever scale the coefficients will be.</summary>
    public LawKernel(LawStructure structure, TimeFunction[] functions, bool cells)
    {
        (this.structure, this.functions, this.cells) = (structure, functions, cells);
        curved = !functions.All(function => function.IsLinear);
        closedForm = !cells && !curved && structure.Law is { HasMakeham: false, Plateau: Plateau.None };
    }

    /// <summary>Whether log μ is one straight line along each spell.</summary>
    public bool IsStraight => closedForm && structure.Edges.Length == 0;

    /// <summary>A straight spell's log μ at its start, and its rise a year.</summary>
    public (double Level, double Slope) Line(SpellBlock spells, int spell)
    {
        double level = 0, slope = 0;
        for (int channel = 0; channel < functions.Length; channel++)
        {
            double coefficient = spells.Coefficients[channel][spell];
            level += coefficient * functions[channel].At(spells.Age[spell], spells.Duration[spell], spells.Year[spell]);
            slope += coefficient * functions[channel].Speed;
        }
        return (level, slope);
    }

    /// <summary>Fills in the block's values, and its scores and information if asked.</summary>
    public void Evaluate(SpellBlock spells, bool derivatives)
    {
        if (cells || IsStraight)
        {
            EvaluateWhole(spells, derivatives);
            return;
        }
        foreach (double[] results in Results(spells, derivatives)) Array.Clear(results);
        spells.Pieces.Count = 0;
        for (int spell = 0; spell < spells.Count; spell++)
        {
            for (double from = 0, length = spells.Length[spell]; from < length;)
            {
                double to = NextEdge(spells, spell, from);
                Cut(spells, spell, from, to, to == length ? spells.Deaths[spell] : 0, derivatives);
                from = to;
            }
        }
        Flush(spells, derivatives);
    }

    private void EvaluateWhole(SpellBlock block, bool derivatives)
    {
        if (closedForm) ExponentialSpells.Evaluate(block, functions, derivatives);
        else QuadratureSpells.Evaluate(block, structure.Law, functions, cells, derivatives);
    }

    // An edge within a rounding error of either end makes no piece.
    private double NextEdge(SpellBlock spells, int spell, double from)
    {
        double next = spells.Length[spell];
        foreach ((TimeAxis axis, double at) in structure.Edges)
        {
            double offset = at - (axis == TimeAxis.Age ? spells.Age : axis == TimeAxis.Duration ? spells.Duration : spells.Year)[spell];
            if (offset > from + 1e-9 && offset < next - 1e-9) next = offset;
        }
        return next;
    }

    private void Cut(SpellBlock spells, int spell, double from, double to, double deaths, bool derivatives)
    {
        double speed = 0;
        for (int channel = 0; channel < functions.Length; channel++)
        {
            if (!functions[channel].IsLinear) continue;
            speed += functions[channel].Speed * spells.Coefficients[channel][spell];
        }
        double needed = closedForm
            ? 1
            : Math.Max(Math.Abs(speed) * (to - from) / LargestRise, curved ? (to - from) / LongestCurvedPiece : 1);
        int count = needed < 64 ? (int)Math.Ceiling(needed) : 64;
        double length = (to - from) / count;
        for (int piece = count - 1; piece >= 0; piece--, deaths = 0)
        {
            if (structure.Law.Curve == AgeCurve.Power) CutTowardsBirth(spells, spell, from + (piece * length), length, deaths, derivatives);
            else Add(spells, spell, from + (piece * length), length, deaths, derivatives);
        }
    }

    // A power of age is steep, or infinite, near birth. It is integrated in log age, over pieces that double in length as they matter less.
    private void CutTowardsBirth(SpellBlock spells, int spell, double from, double length, double deaths, bool derivatives)
    {
        double first = spells.Age[spell] + from, last = first + length, upper = last;
        for (double reach = 0.2; upper > first && reach < 300; reach *= 2, deaths = 0)
        {
            double lower = Math.Max(first, last * Math.Exp(-reach));
            Add(spells, spell, lower - spells.Age[spell], upper - lower, deaths, derivatives);
            upper = lower;
        }
    }

    private void Add(SpellBlock spells, int spell, double offset, double length, double deaths, bool derivatives)
    {
        if (spells.Pieces.Count == SpellBlock.Capacity) Flush(spells, derivatives);
        spells.Pieces.AddPiece(spells, spell, offset, length, deaths);
    }

    private void Flush(SpellBlock spells, bool derivatives)
    {
        SpellBlock pieces = spells.Pieces;
        EvaluateWhole(pieces, derivatives);
        foreach ((double[] totals, double[] parts) in Results(spells, derivatives).Zip(Results(pieces, derivatives)))
        {
            int[] source = pieces.Source;
            for (int i = 0; i < pieces.Count; i++) totals[source[i]] += parts[i];
        }
        pieces.Count = 0;
    }

    private static double[][] Results(SpellBlock block, bool derivatives) =>
        derivatives ? [block.Value, .. block.Score, .. block.Information] : [block.Value];
}
