using Graunt.IO.Reading;

namespace Graunt.IO.Tables;

/// <summary>Builds an improvement scale from rates that must fill every age and year in their range.</summary>
internal static class Scales
{
    public static Role Improvement { get; } = new("improvement", RoleKind.Number,
        "rate,improvement rate,mortality improvement,scale,amelioration,taux d'amelioration,trend,verbesserung")
    { Small = true };

    public static Layout Layout { get; } = new("an improvement scale", UsualRoles.Age, Improvement, UsualRoles.Year);

    public static ImprovementScale Convert(Frame frame)
    {
        TableRows.CheckAxes(frame);
        frame = frame.Valid().Where();
        double[] ages = frame.Numbers("age"), rates = frame.Numbers("improvement");
        double[]? years = frame.Has("year") ? frame.Numbers("year") : null;
        ImprovementScale scale = From(frame.Provenance.Name, [.. rates.Select((rate, row) => ((int)ages[row], (int?)years?[row], rate))]);
        (scale.Inputs, scale.Warnings) = (frame.Inputs, frame.Warnings);
        return scale;
    }

    public static ImprovementScale From(string name, List<(int Age, int? Year, double Rate)> rates)
    {
        var rateAt = new Dictionary<(int, int?), double>();
        foreach ((int age, int? year, double rate) in rates)
        {
            if (!rateAt.TryAdd((age, year), rate))
                throw new InputException($"{name} has two rates for {Place(age, year)}. Give one scale in a file.");
        }
        int firstAge = rates.Min(r => r.Age);
        IEnumerable<int> ages = Enumerable.Range(firstAge, rates.Max(r => r.Age) - firstAge + 1);
        if (rates.Min(r => r.Year) is not { } firstYear) return ImprovementScale.ByAge(firstAge, ages.Select(age => At(age, null)), name);
        IEnumerable<int> years = Enumerable.Range(firstYear, rates.Max(r => r.Year)!.Value - firstYear + 1);
        return ImprovementScale.ByAgeAndYear(firstAge, firstYear, ages.Select(age => years.Select(year => At(age, year))), name);

        double At(int age, int? year) =>
            rateAt.TryGetValue((age, year), out double rate)
                ? rate
                : throw new InputException($"{name} has no rate for {Place(age, year)}. Fill it in.");
    }

    private static string Place(int age, int? year) => $"age {age}" + (year is null ? "" : $" in {year}");
}
