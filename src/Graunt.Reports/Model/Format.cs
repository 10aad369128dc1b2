using System.Globalization;

namespace Graunt.Reports;

/// <summary>How a number is shown to a reader. JSON, CSV and the cells of a workbook always hold every digit.</summary>
internal sealed class Format
{
    /// <summary>Stands where there is no value.</summary>
    public const string Missing = "–";

    private readonly Func<double, string> show;

    private Format(Func<double, string> show, string? spreadsheet) => (this.show, Spreadsheet) = (show, spreadsheet);

    /// <summary>Five significant digits: parameters and their errors.</summary>
    public static Format General { get; } = Significant(5);

    /// <summary>18,741; or 12.50 where a count is not whole.</summary>
    public static Format Count { get; } = new(value => Text(value, value == Math.Round(value) ? "N0" : "N2"), null);

    /// <summary>An age, year or seed without separators: 2026, or 70.25.</summary>
    public static Format Plain { get; } = new(value => Text(value, "0.####"), null);

    /// <summary>A force of mortality or a probability: 0.012345.</summary>
    public static Format Rate { get; } = new(value => Text(value, value != 0 && Math.Abs(value) < 1e-5 ? "0.0e0" : "N6"), "0.000000");

    /// <summary>1,234,568; or 12.35 below a thousand.</summary>
    public static Format Money { get; } = new(value => Text(value, Math.Abs(value) < 1000 ? "N2" : "N0"), "#,##0.00");

    /// <summary>A share as 76.9%.</summary>
    public static Format Percent { get; } = Percentage(1);

    /// <summary>0.0312, or &lt;0.0001.</summary>
    public static Format PValue { get; } = new(value => value < 1e-4 ? "<0.0001" : Text(value, "N4"), "0.0000");

    /// <summary>The spreadsheet's number format; null for its general one.</summary>
    public string? Spreadsheet { get; }

    /// <summary>So many decimals, with thousands separators.</summary>
    public static Format Fixed(int decimals) => new(value => Text(value, "N" + decimals), "#,##0" + Places(decimals));

    /// <summary>A share as a percentage with so many decimals.</summary>
    public static Format Percentage(int decimals) => new(value => Text(100 * value, "N" + decimals) + "%", "0" + Places(decimals) + "%");

    /// <summary>So many significant digits, with an exponent only for the very small.</summary>
    public static Format Significant(int digits) => new(value =>
        value == 0 ? "0"
        : Math.Abs(value) < 1e-4 ? Text(value, "0" + Places(Math.Min(digits - 1, 3)) + "e0")
        : Text(value, "N" + Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value))))), null);

    public string Show(double? value) => value is { } number && double.IsFinite(number) ? show(number) : Missing;

    private static string Places(int decimals) => decimals == 0 ? "" : "." + new string('0', decimals);

    private static string Text(double value, string pattern)
    {
        string text = value.ToString(Math.Abs(value) < 1e15 ? pattern : "0.000e0", CultureInfo.InvariantCulture);
        return text[0] == '-' && !text.AsSpan().ContainsAnyInRange('1', '9') ? text[1..] : text;
    }
}
