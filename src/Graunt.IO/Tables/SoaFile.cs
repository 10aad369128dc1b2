using System.Globalization;

namespace Graunt.IO.Tables;

/// <summary>An axis of a table, as its metadata declares it.</summary>
internal sealed record SoaAxis(string Name, int First, int Last, int Step)
{
    public bool IsAge => Text.Names.Key(Name) is "age" or "issueage" or "attainedage" or "selectage";

    public bool IsYear => Text.Names.Key(Name) is "year" or "years" or "calendaryear" && First >= 1000;

    // One published table spells it Duation.
    public bool IsDuration => Text.Names.Key(Name) is ['d', 'u', ..] or "year" or "years" or "policyyear" && First < 1000;
}

/// <summary>One table of a file: its axes, and its values with their place on the first axis and on the second, if there is one.</summary>
internal sealed record SoaPart(int Scaling, List<SoaAxis> Axes, List<(int First, int Second, double Value)> Values);

/// <summary>What XTbML and the Society of Actuaries' CSV both hold, before it is interpreted.</summary>
internal sealed record SoaFile(string File, string Name, string ContentType, List<SoaPart> Parts)
{
    public bool IsScale => ContentType.Contains("Projection", StringComparison.OrdinalIgnoreCase)
        || ContentType.Contains("Improvement", StringComparison.OrdinalIgnoreCase);

    public static int Whole(string? text, string what, string place) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value) && Math.Abs((long)value) <= 9999
            ? value
            : throw new InputException($"{place}: {what} '{Text.Cell.Shorten(text ?? "")}' is not a whole number up to 9999. Correct it.");

    public static double Number(string text, string place) => NumericCovariate.TryParse(text.Replace(',', '.'), out double value)
        ? value
        : throw new InputException($"{place}: '{Text.Cell.Shorten(text)}' is not a number. Correct it.");
}
