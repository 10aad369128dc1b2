using System.Globalization;
using System.Text;

namespace Graunt.IO.Warehouse;

/// <summary>Pieces of SQL that are valid both in ClickHouse 18.16 and today. Every name and value goes through here.</summary>
internal static class Sql
{
    public static string Identifier(string name) => Quote(Encoding.UTF8.GetBytes(name), '`');

    public static string Text(string value) => Text(Encoding.UTF8.GetBytes(value));

    /// <summary>A string of ClickHouse is any bytes, in any encoding.</summary>
    public static string Text(byte[] value) => Quote(value, '\'');

    /// <summary>A Float64, since <c>least</c>, <c>greatest</c> and <c>if</c> will not mix one with an Int64.</summary>
    public static string Real(double value) =>
        double.IsPositiveInfinity(value) ? "inf" : value.ToString("0.0################", CultureInfo.InvariantCulture) is var plain
            && double.Parse(plain, CultureInfo.InvariantCulture) == value ? plain : value.ToString("E16", CultureInfo.InvariantCulture);

    public static string In(string text, IEnumerable<byte[]> values) =>
        string.Join(", ", values.Select(Text)) is { Length: > 0 } list ? $"({text} IN ({list}))" : "0";

    /// <summary>The conditions that are not null, all together.</summary>
    public static string All(params IEnumerable<string?> conditions) =>
        string.Join(" AND ", conditions.OfType<string>()) is { Length: > 0 } all ? all : "1";

    public static string Greatest(params IEnumerable<string?> values) => Fold("greatest", values);

    public static string Least(params IEnumerable<string?> values) => Fold("least", values);

    // In 18.16 these functions take exactly two arguments.
    private static string Fold(string function, IEnumerable<string?> values) =>
        values.OfType<string>().Aggregate((left, right) => $"{function}({left}, {right})");

    // Spaces are escaped too, so that a query means the same however it is wrapped for display.
    private static string Quote(byte[] bytes, char quote)
    {
        StringBuilder text = new StringBuilder().Append(quote);
        foreach (byte code in bytes)
        {
            if (code == quote || code == '\\') text.Append('\\').Append((char)code);
            else if (code is <= 32 or > 126) text.Append(CultureInfo.InvariantCulture, $"\\x{code:X2}");
            else text.Append((char)code);
        }
        return text.Append(quote).ToString();
    }
}
