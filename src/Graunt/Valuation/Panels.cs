namespace Graunt.Valuation;

/// <summary>A stretch of ages, and the rule that integrates a survival curve over it.</summary>
internal readonly record struct Panel(double From, double To, Quadrature Rule);

/// <summary>Cuts a range of ages into panels on which Gauss's rule integrates a life's survival curve to about nine digits.</summary>
internal static class Panels
{
    /// <summary>
    /// Panels end at multiples of this age, so lives of different ages meet the same nodes and can share their evaluation.
    /// </summary>
    public const double Width = 4;

    private const int MostHalvings = 40, MostHalvingsForSmoothness = 12;
    private static readonly Quadrature Four = new(4);

    /// <summary>The panels from one age to another, ending at each break in the force and at each of the <paramref name="cuts"/>.</summary>
    public static List<Panel> Cover(Hazard hazard, double from, double to, IEnumerable<double> cuts)
    {
        List<Panel> panels = [];
        if (!(to > from)) return panels;
        List<double> ends = [to, .. hazard.Breaks(from, to), .. cuts];
        for (double end = Width * Math.Ceiling(from / Width); end < to; end += Width) ends.Add(end);
        ends.Sort();
        double integral = 0;
        foreach (double end in ends)
        {
            if (end <= from || end > to) continue;
            Add(panels, hazard, from, end, 0, ref integral);
            from = end;
        }
        return panels;
    }

    private static void Add(List<Panel> panels, Hazard hazard, double from, double to, int halvings, ref double integral)
    {
        // Once survival is below e^-50, nothing that follows can show in a sum.
        double rise = integral > 50 ? 0 : hazard.Cumulative(from, to);
        Quadrature? rule = integral > 50 || halvings == MostHalvings ? Four
            : rise > 3 ? (double.IsInfinity(hazard.Rate(from)) ? Four : null)
            : Choose(hazard, from, to) ?? (halvings >= MostHalvingsForSmoothness ? Quadrature.Eight : null);
        if (rule is null)
        {
            Add(panels, hazard, from, (from + to) / 2, halvings + 1, ref integral);
            Add(panels, hazard, (from + to) / 2, to, halvings + 1, ref integral);
            return;
        }
        panels.Add(new Panel(from, to, rule));
        integral += rise;
    }

    // The gap between the two rules is the error of four nodes; on a smooth curve that of eight is about its square.
    private static Quadrature? Choose(Hazard hazard, double from, double to)
    {
        double gap = Math.Abs(MeanSurvival(hazard, from, to, Four) - MeanSurvival(hazard, from, to, Quadrature.Eight));
        return gap > 1e-6 ? null : gap > 1e-10 ? Quadrature.Eight : Four;
    }

    private static double MeanSurvival(Hazard hazard, double from, double to, Quadrature rule)
    {
        Span<double> ages = stackalloc double[rule.Nodes.Length + 1], integrals = stackalloc double[rule.Nodes.Length + 1];
        ages[0] = from;
        for (int i = 1; i < ages.Length; i++) ages[i] = from + ((to - from) * rule.Nodes[i - 1]);
        hazard.Cumulative(ages, integrals);
        double mean = 0;
        for (int i = 1; i < ages.Length; i++) mean += rule.Weights[i - 1] * Math.Exp(-integrals[i]);
        return mean;
    }
}
