using System.Globalization;

namespace Graunt.Tests.Warehouse;

/// <summary>Simulated lives whose dates crowd on the calendar's edges: leap days, new years, birthdays and the year 1900.</summary>
internal static class Members
{
    public const string DatedColumns =
        "birth String, entry Date, exit Date, onset String, status String, sex Enum8('F' = 1, 'M' = 2), area UInt8, amount Float64";

    public const string AgedColumns =
        "entry_age Float64, exit_age Float32, onset_age Nullable(Float64), entry_year Float64, status UInt8, sex String, "
        + "amount Decimal(9, 2)";

    public static string Dated { get; } = "birth,entry,exit,onset,status,sex,area,amount\n" + Lines(DatedLife);

    public static string Aged { get; } = "entry_age,exit_age,onset_age,entry_year,status,sex,amount\n" + Lines(AgedLife);

    private static string Lines(Func<Random, FormattableString> life)
    {
        var random = new Random(7);
        return string.Concat(Enumerable.Range(0, 600).Select(_ => life(random).ToString(CultureInfo.InvariantCulture) + "\n"));
    }

    private static FormattableString DatedLife(Random random)
    {
        int age = random.Next(60, 94), year = random.Next(1988, 2003);
        DateOnly birth = In(year - age, null), entry = In(year, birth), onset = In(year - random.Next(1, 4), birth);
        DateOnly exit = In(year + random.Next(6), random.Next(2) == 0 ? birth : onset);
        string status = random.NextDouble() < Math.Exp((age - 96) / 12.0) ? "dead" : "alive";
        if (exit < entry) exit = entry;
        return $"{birth:O},{entry:O},{exit:O},{onset:O},{status},{Sex(random)},{random.Next(1, 4)},{Amount(random)}";

        DateOnly In(int inYear, DateOnly? anniversary)
        {
            var january = new DateOnly(inYear, 1, 1);
            return random.Next(5) switch
            {
                0 => january.AddDays(random.Next(58, 61)),
                1 => january.AddDays(random.Next(-1, 1)),
                2 when anniversary is { } day => day.AddYears(inYear - day.Year).AddDays(random.Next(-1, 2)),
                _ => january.AddDays(random.Next(365)),
            };
        }
    }

    private static FormattableString AgedLife(Random random)
    {
        decimal entry = random.Next(600, 900) / 10m, exit = entry + (random.Next(50) / 10m), year = 2000 + (random.Next(40) / 10m);
        object onset = random.Next(4) == 0 ? "\\N" : entry - (random.Next(30) / 10m);
        return $"{entry},{exit},{onset},{year},{random.Next(2)},{Sex(random)},{Amount(random)}";
    }

    private static string Sex(Random random) => random.Next(2) == 0 ? "F" : "M";

    private static decimal Amount(Random random) => random.Next(100_000, 2_000_000) / 100m;
}
