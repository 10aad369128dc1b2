using System.Globalization;

namespace Graunt.Data;

/// <summary>A hash of a set of rows that does not depend on their order. Saved models store it, so it must never change.</summary>
internal struct RowHash
{
    private ulong sum;

    public void Add(params ReadOnlySpan<double> row)
    {
        ulong hash = 0;
        foreach (double value in row) hash = RandomStream.Mix(hash ^ BitConverter.DoubleToUInt64Bits(value + 0.0));
        sum += hash;
    }

    public readonly string Text(string kind) => kind + ":" + sum.ToString("x16", CultureInfo.InvariantCulture);
}
