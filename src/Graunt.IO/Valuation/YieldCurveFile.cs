using Graunt.IO.Reading;
using Graunt.Valuation;

namespace Graunt.IO;

/// <summary>Reads a yield curve: a <c>term</c> in years and its annual effective spot <c>rate</c>, such as 0.03, on each row.</summary>
public static class YieldCurveFile
{
    // A curve in per cent of a low-rate currency would pass for one in decimals; no market quotes a whole curve this high.
    private const double HighestMeanRate = 0.25;

    private static readonly Layout Layout = new("a yield curve",
        new Role("term", RoleKind.Number, "maturity,tenor,years,t,maturite,echeance,laufzeit") { Small = true },
        new Role("rate", RoleKind.Number, "spot,spot rate,zero rate,yield,interest,taux,zins,zinssatz") { Small = true });

    /// <summary>The curve in a file, interpolated as <see cref="Interest.Curve(IEnumerable{ValueTuple{double, double}})"/> says.</summary>
    public static Interest Read(string path, ReadOptions? options = null)
    {
        Frame frame = Frame.Read([path], [Layout], options);
        double[] terms = frame.Numbers("term"), rates = frame.Numbers("rate");
        var seen = new HashSet<double>();
        for (int row = 0; row < frame.Count; row++)
        {
            if (terms[row] < 0) frame.Reject(row, $"term {Words.Exact(terms[row])} is negative");
            if (!seen.Add(terms[row])) frame.Reject(row, $"term {Words.Exact(terms[row])} is given twice");
            if (Interest.Fault(rates[row]) is { } cause) frame.Reject(row, $"rate {cause}");
        }
        Frame valid = frame.Valid();
        if (valid.Count > 0 && valid.Numbers("rate").Average() > HighestMeanRate)
            throw new InputException(
                $"The rates in {valid.Provenance.Name} average over {Words.Percent(HighestMeanRate, 0)}. Write 0.5% as 0.005.");
        // A rate at term 0 discounts nothing.
        return Interest.Curve(valid.Numbers("term").Zip(valid.Numbers("rate")).Where(point => point.First > 0), valid.Inputs);
    }
}
