namespace Graunt.Graduation;

/// <summary>What to know before relying on a coherent fit.</summary>
internal static class CoherentWarnings
{
    public static IEnumerable<Warning> Of(CoherentProblem problem, CoherentSolution solution, CareCurve[] curves)
    {
        List<Warning?> found = [NoFixedPoint(solution), Crossing(problem.Curves.Ages, solution), Strain(curves)];
        foreach ((int part, CareCurve curve) in curves.Index())
        {
            found.Add(problem.Parts[part].Counts.WarnOfUnused(curve.Name + " deaths"));
            found.Add(GraduationWarnings.Weak(curve.Rates, curve.Subject));
            found.Add(GraduationTests.Warn(curve.Tests, $"This concerns {curve.Subject}. "
                + (part < 2 ? "Lower its --lambda, or the weight." : "Graduate it with 'fit spline', and give it as --incidence.")));
            found.Add(GraduationWarnings.Extension(curve.Rates, curve.Subject,
                part == 2 ? "Give an --incidence that levels off, such as a Beard law."
                : curve.Smoothing.Count > 1 ? "Pool the long durations with --last-duration, or try another --order for it."
                : "Try another --order for it."));
        }
        found.Add(GraduationWarnings.EarlyEnd(problem.General, problem.Curves.Ages, "Raise --extend-to."));
        return found.OfType<Warning>();
    }

    private static Warning? NoFixedPoint(CoherentSolution solution) => solution.IsFixedPoint
        ? null
        : new Warning("no-fixed-point",
            "The care paper's algorithm does not settle at this weight: the curves and the projected shares keep moving "
            + "each other. The result maximises the same penalised likelihood with the shares as functions of the curves. "
            + "With --order 2, or a lower weight, it usually settles.");

    // With durations, the disabled are taken in their mix at each age.
    private static Warning? Crossing(SplineAxis ages, CoherentSolution solution)
    {
        (CareRates rates, StateShares shares) = (solution.Rates, solution.Shares);
        int[] crossed = Rows.Where(ages.Points, age => rates.Active[age] > DisabledMortality(age));
        return crossed.Length == 0
            ? null
            : new Warning("curves-cross", "Active mortality is above disabled mortality at "
                + $"{GraduationWarnings.Ages([.. crossed.Select(age => ages.First + age)])}. "
                + "Few lives are active at the oldest ages, so coherence "
                + "has little hold on their curve there. Give it --order 1, and it levels off.");

        double DisabledMortality(int age)
        {
            double[] row = rates.Disabled[(age * rates.Durations)..((age + 1) * rates.Durations)];
            double share = shares.DisabledAt(age);
            return share > 0 ? row.Select((rate, duration) => rate * shares.Disabled[age, duration]).Sum() / share : row[0];
        }
    }

    // If general mortality is right, imposing it costs about a chi-square with at most the curves' degrees of freedom.
    private static Warning? Strain(CareCurve[] curves)
    {
        double cost = curves.Sum(curve => curve.Deviance - curve.SeparateDeviance);
        return Distributions.ChiSquareTail(cost, Math.Max(1, curves[0].EffectiveParameters + curves[1].EffectiveParameters) + 4) >= 0.001
            ? null
            : new Warning("general-conflicts",
                $"Coherence pulls the curves away from the observed deaths: it adds {Words.Number(cost, 3)} to the "
                + "deviance. Check that general mortality is that of these lives, or lower the weight.");
    }
}
