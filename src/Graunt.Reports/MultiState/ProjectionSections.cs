using Graunt.MultiState;

namespace Graunt.Reports;

/// <summary>The sections of a report that follow from a multi-state basis, whether it was fitted or defined.</summary>
internal static class ProjectionSections
{
    private const int MostProfiles = 12;

    private static readonly Format Share = Format.Fixed(4);

    /// <summary>
    /// Intensities are listed for every level of the factors that <paramref name="given"/> leaves open, if there are few.
    /// </summary>
    public static Report Add(Report report, StateProjection projection, Profile given)
    {
        AddIntensities(report, projection, given);
        AddProbabilities(report, projection);
        string mix = Words.List(projection.StartShares.Where(start => start.Share > 0)
            .Select(start => $"{(start.Share == 1 ? "all" : Words.Percent(start.Share))} in the state {start.State}"));
        report.Section("States by age").Note($"Lives are followed from age {Words.Number(projection.StartAge)}, when they are {mix}.");
        if (projection.Basis is { InitialShares: null, FirstVisits: not null } && projection.GivenShares is null)
            report.Note("That is the mix at first visits, taken as known. "
                + "Choose a state with --state, and the age with the first of --at.");
        Lazy<StatePath> path = new(() => projection.PathAt(MultiStateCharts.Grid(projection, projection.StartAge)));
        report.Chart(() => MultiStateCharts.Shares(path.Value));
        report.Table("shares", "Shares of the survivors", projection.States.OrderBy(row => projection.Basis.Model.Find(row.State)))
            .Text("state", "State", row => row.State)
            .Number("age", "Age", row => row.Age, Format.Plain)
            .Estimate("share", "Share", row => row.Share, Share)
            .NotInTerminal().Folded();
        AddYears(report, projection);
        if (projection.Basis.States.Count > projection.StartShares.Count) AddMortality(report, projection, path);
        return report;
    }

    private static void AddIntensities(Report report, StateProjection projection, Profile given)
    {
        IReadOnlyList<BasisVariable> variables = projection.Basis.Layout.Design.Variables;
        string[] keys = [.. variables.Select(variable => variable.Name)];
        // Intensities do not depend on the starting state, so fix it to list each profile once.
        Profile anyState = given[MultiStateBasis.StateVariable] is null
            ? new Profile([.. given.Values, (MultiStateBasis.StateVariable, projection.Basis.States[0])])
            : given;
        Profile[] profiles = [.. Profiles.All(projection.Basis, anyState).Take(MostProfiles + 1)];
        if (profiles.Length > MostProfiles) profiles = [projection.Profile];

        report.Section("Intensities");
        if (keys.Length > 0)
        {
            report.Statistic("profile", "Results are for", string.Join(", ", keys.Select(key => $"{key}={projection.Profile[key]}")))
                .Note("Choose other values with --set.");
        }
        report.Charts(() => MultiStateCharts.Intensities(projection));
        report.Table("intensities", "Intensities",
                profiles.SelectMany(profile => projection.IntensitiesAt(projection.Ages, profile)
                    .Select(row => new ProfileIntensity(profile, row))))
            .Keys(keys, row => row.Profile)
            .Text("from", "From", row => row.Intensity.Move.From)
            .Text("to", "To", row => row.Intensity.Move.To)
            .Number("age", "Age", row => row.Intensity.Age, Format.Plain)
            .Estimate("rate", "Rate", row => row.Intensity.Rate, Format.Rate)
            .Main().Folded();
    }

    private static void AddProbabilities(Report report, StateProjection projection) =>
        report.Table("probabilities", "Transition probabilities", projection.Probabilities)
            .Text("from", "From", row => row.From)
            .Text("to", "To", row => row.To)
            .Number("age", "From age", row => row.FromAge, Format.Plain)
            .Number("to_age", "To age", row => row.ToAge, Format.Plain)
            .Estimate("probability", "Probability", row => row.Probability, Format.Rate)
            .Caption("The chance of being in the second state at the later age, by any route.")
            .NotInTerminal().Folded();

    private static void AddYears(Report report, StateProjection projection) =>
        report.Table("expected_years", $"Expected {(projection.Basis.InYears ? "years" : "time")} in each state, from age "
                + $"{Words.Number(projection.StartAge)} to {Words.Number(projection.Until)}", projection.Years)
            .Text("from", "Starting in", row => row.From ?? "(mix)")
            .Text("state", "Spent in", row => row.State ?? "(all)")
            .Estimate("years", projection.Basis.InYears ? "Years" : "Time", row => row.Years, Format.Fixed(2))
            .Caption(projection.Until > projection.Basis.DataAges?.To
                ? $"The data ends at age {Words.Number(projection.Span.To, 4)}, and the laws are extrapolated past it. "
                    + "Stop earlier with --until."
                : "Time is counted up to the second age only.");

    private static void AddMortality(Report report, StateProjection projection, Lazy<StatePath> path)
    {
        report.Section("Mortality");
        if (projection.Crossings is [var first, ..])
            report.Statistic("crossing_age", "Mortality first crosses at", first.Age.Value, Format.Fixed(1));
        report.Chart(() => MultiStateCharts.Mortality(path.Value, projection.Crossings));
        report.Table("mortality", "Mortality in each state and in aggregate", projection.Aggregate.SelectMany(all => projection.States
                .Where(row => row.Age == all.Age).Append(new StateAtAge("(all)", all.Age, Estimate.Known(1), all.Mortality))))
            .Number("age", "Age", row => row.Age, Format.Plain)
            .Text("state", "State", row => row.State)
            .Number("share", "Share", row => row.Share.Value, Format.Percent)
            .Estimate("rate", "Rate", row => row.Mortality, Format.Rate)
            .Caption("Aggregate mortality, shown as (all), is each state's weighted by its share of the survivors.").Folded();
        if (projection.Crossings.Count == 0 && projection.StartShares.Count > 1)
            report.Note($"No two states' mortality crosses between ages {Words.Number(projection.Span.From, 4)} "
                + $"and {Words.Number(projection.Until)}.");
        report.Table("crossings", "Ages at which mortality crosses", projection.Crossings)
            .Text("lower_before", "Lower before", row => row.LowerBefore)
            .Text("lower_after", "Lower after", row => row.LowerAfter)
            .Estimate("age", "Age", row => row.Age, Format.Fixed(1))
            .Flag("extrapolated", "Past the data", row => row.Age.Value > projection.Basis.DataAges?.To);
    }

    private sealed record ProfileIntensity(Profile Profile, MoveIntensity Intensity);
}
