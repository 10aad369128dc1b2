namespace Graunt.Valuation;

/// <summary>Warnings about values that rest on something other than the data.</summary>
internal static class Cautions
{
    // National and pensioner tables put qx at age 100 between about 0.25 and 0.5.
    private const double LowestAtHundred = 0.15, HighestAtHundred = 0.65;
    private const double NoticeableSurvival = 0.02, NoticeableFall = 0.9, NoticeableShare = 0.1;
    private const int MostProfilesChecked = 200, FirstOldAge = 85;

    /// <summary>The numbers that were not given, and so were taken at their typical values.</summary>
    public static IEnumerable<Warning> Typical(Basis basis, Profile given) => basis.Variables
        .Where(variable => variable.Levels is null && variable.BandValues.Count == 0 && given[variable.Name] is null)
        .Select(variable => new Warning("typical-value",
            $"{variable.Name} was not given, and is taken as {variable.Example}. Choose it with --set {variable.Name}=VALUE."));

    /// <summary>The year that the basis chose for want of one, which may be long past.</summary>
    public static IEnumerable<Warning> Year(Basis basis, double? given) =>
        given is null && basis.Axes.HasFlag(BasisAxes.Year) && basis.DefaultYear is { } year
            ? [new Warning("default-year", $"No year was given, so the lives start in {Words.Number(year)}. Choose it with --year.")]
            : [];

    /// <summary>The ages at which nothing is left to pay.</summary>
    public static IEnumerable<Warning> Ended(Payments payments, IEnumerable<double> ages) =>
        ages.Count(age => payments.Window(age) is var window && window.From >= window.To) is > 0 and int count
            ? [new Warning("nothing-to-pay",
                $"Payments have ended before they start for {Words.Count(count, "age")} valued, whose value is 0. "
                + "Check --until, --term and --deferred.")]
            : [];

    /// <summary>For each kind of fault in the rates that lives between two positions meet, the first profile that shows it.</summary>
    public static IEnumerable<Warning> Tail(Basis basis, IEnumerable<Profile> profiles, Position youngest, Position oldest,
        Payments payments) =>
        profiles.Take(MostProfilesChecked)
            .SelectMany(profile => new[] { youngest, oldest }.Distinct().SelectMany(start => Faults(basis, profile, start, payments)))
            .DistinctBy(warning => warning.Code);

    private static IEnumerable<Warning> Faults(Basis basis, Profile profile, Position start, Payments payments)
    {
        Hazard hazard = basis.Follow(profile, start);
        double finalAge = payments.FinalAge(basis), end = Math.Min(payments.Window(start.Age).To, finalAge);
        if (!(end > start.Age)) yield break;
        string who = profile.Values.Count == 0 ? "" : $" for {profile}";
        double last = finalAge - 1 > start.Age && double.IsInfinity(hazard.Rate(finalAge - 0.5)) ? finalAge - 1 : finalAge;
        // Close to the end of any basis, many lives reach it; that says nothing about the basis.
        if (end >= last && start.Age < 100 && Math.Exp(-hazard.Cumulative(start.Age, last)) is > NoticeableSurvival and double reaching)
        {
            yield return new Warning("basis-ends-early",
                $"{Words.Percent(reaching)} of lives aged {Words.Number(start.Age)}{who} reach age "
                + $"{Words.Number(last)}, where the basis ends and all are taken to die. "
                + "Use a basis that goes further, or stop with --until.");
        }
        if (basis is not RateTable && Implausible(hazard, start.Age, Math.Min(end, last)) is { } fault)
        {
            yield return new Warning("implausible-tail",
                $"The oldest ages look wrong{who}: {fault}. Try another law or a standard table for them, or stop with --until.");
        }
        if (basis.DataAges is not (double from, double to)) yield break;
        if (ShareOutside(hazard, start.Age, end, from, to) is > NoticeableShare and double share)
        {
            yield return new Warning("extrapolated",
                $"{Words.Percent(share, 0)} of the years lived from age {Words.Number(start.Age)}{who} "
                + $"lie outside the data, which covers ages {Words.Number(from, 4)} to {Words.Number(to, 4)}. "
                + "The limits assume that the model holds there too.");
        }
    }

    private static string? Implausible(Hazard hazard, double from, double to)
    {
        // A basis under which almost nobody gets there has no tail to speak of.
        if (from > 100 || to < 101 || hazard.Cumulative(from, Math.Max(from, FirstOldAge)) > 7) return null;
        double hundred = 1 - Math.Exp(-hazard.Cumulative(100, 101));
        if (hundred is < LowestAtHundred or > HighestAtHundred)
            return $"qx at 100 is {Words.Number(hundred, 2)}, where populations show about 0.25 to 0.5";
        double first = Math.Max(Math.Ceiling(from), FirstOldAge), earlier = hazard.Cumulative(first, first + 1);
        for (double age = first + 10; age + 1 <= to; age += 10)
        {
            double rate = hazard.Cumulative(age, age + 1);
            if (rate < NoticeableFall * earlier) return $"mortality falls between ages {Words.Number(age - 10)} and {Words.Number(age)}";
            earlier = rate;
        }
        return null;
    }

    private static double ShareOutside(Hazard hazard, double age, double end, double from, double to)
    {
        var years = new Moments[2];
        new SurvivalSums(Years(age, end), Years(Math.Floor(from), Math.Min(Math.Ceiling(to), end))).Evaluate(hazard, years);
        return 1 - (years[1].Mean / years[0].Mean);

        Payoff Years(double first, double last) =>
            Payoff.Annuity(hazard, age, end, Interest.None, new Payments { FromAge = first, Until = last });
    }
}
