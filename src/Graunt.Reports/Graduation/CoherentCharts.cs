using Graunt.Graduation;

namespace Graunt.Reports;

/// <summary>The charts of a coherent fit.</summary>
internal static class CoherentCharts
{
    public static Chart WithAndWithout(CoherentFit fit)
    {
        var chart = new Chart("Mortality with and without coherence", "Age", GraduationParts.Force)
        {
            LogY = true,
            YRange = GraduationParts.Range(fit.Active.Rates.Concat(fit.Disabled.Rates.Where(Shown))),
            Caption = "Solid lines are coherent, with 95% bands. Dashed lines are each state fitted alone. "
                + "Points are deaths over exposure.",
        };
        foreach (CareCurve curve in new[] { fit.Active, fit.Disabled })
        {
            int[] shown = Rows.Where(curve.Rates.Count, i => Shown(curve.Rates[i]));
            foreach (IGrouping<int?, int> line in shown.GroupBy(i => curve.Rates[i].Duration))
            {
                string name = line.Key is { } duration ? $"{curve.Name}, duration {duration}" : curve.Name;
                chart.Curve(name, line.Select(i => curve.Rates[i]))
                    .Line(name, Ages(fit), line.Select(i => curve.SeparateRates[i]), dashed: true);
            }
        }
        return chart.Line("general", Ages(fit), fit.Ages.Select(age => age.General))
            .VerticalLine(fit.Basis.DataAges!.Value.To - 1, "end of data");

        bool Shown(GraduatedRate cell) => cell.Duration is null or 0 || cell.Duration == Math.Min(2, fit.Disabled.Rates[^1].Duration ?? 0);
    }

    public static Chart Incidence(CareCurve incidence) => new Chart("Incidence of care", "Age", "Force of incidence")
    {
        LogY = true,
        YRange = GraduationParts.Range(incidence.Rates),
        Caption = "The line is the graduation with its 95% band. Points are onsets over active exposure.",
    }.Curve("incidence", incidence.Rates);

    public static Chart Implied(CoherentFit fit) => new Chart("Implied against general mortality", "Age", "Implied as a share of general")
    {
        PercentY = true,
        Caption = "Implied mortality is that of the two states together, weighted by their shares. At 100% it equals general mortality.",
    }
        .Line("coherent", Ages(fit), fit.Ages.Select(age => age.Implied / age.General ?? double.NaN))
        .Line("fitted apart", Ages(fit), fit.Ages.Select(age => age.SeparateImplied / age.General ?? double.NaN), dashed: true)
        .HorizontalLine(1);

    public static Chart Shares(CoherentFit fit) => new Chart("State shares by age", "Age", "Share of lives")
    {
        PercentY = true,
        YRange = (0, 1),
        HalfWidth = true,
        Caption = "Shares past the vertical line are projected. Where a state has few lives, coherence has little hold on its mortality.",
    }
        .Line(fit.Active.Name, Ages(fit), fit.Ages.Select(age => 1 - age.DisabledShare ?? double.NaN))
        .Line(fit.Disabled.Name, Ages(fit), fit.Ages.Select(age => age.DisabledShare ?? double.NaN))
        .VerticalLine(fit.ProjectFrom);

    public static Chart Error(CoherentFit fit)
    {
        (double Weight, double Error)[] steps =
            [.. fit.ErrorByWeight.Append((Weight: fit.Weight, Error: fit.CoherenceError)).Where(step => step.Weight > 0).Order()];
        Chart chart = new Chart("Coherence error against weight", "Weight", "Coherence error")
        {
            LogX = true,
            LogY = true,
            HalfWidth = true,
            Caption = "The point is this fit. The largest weights bend the curves to chance in the observed shares.",
        }.Line(null, steps.Select(step => step.Weight), steps.Select(step => step.Error)).Points(null, [fit.Weight], [fit.CoherenceError]);
        return fit.Tolerance is { } tolerance ? chart.HorizontalLine(tolerance, "tolerance") : chart;
    }

    private static IEnumerable<double> Ages(CoherentFit fit) => fit.Ages.Select(age => (double)age.Age);
}
