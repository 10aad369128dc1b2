using System.CommandLine;
using Graunt.IO;
using Graunt.Valuation;

namespace Graunt.Cli.Valuation;

/// <summary>The options that say what is paid, when, and how it is discounted.</summary>
internal sealed class PaymentOptions
{
    private readonly Option<double?> interest = Options.Interest();
    private readonly Option<string?> curve = Options.Text("--yield-curve", "FILE", "Spot rates by term, in place of --interest");
    private readonly Option<PaymentTiming?> timing = Options.Choice<PaymentTiming>("--timing", "When payments fall (default continuous)");
    private readonly Option<int?> frequency = Options.Whole("--frequency", "M", "Payments a year in advance or arrears (default 1)", 1);
    private readonly Option<double?> deferred = Options.Number("--deferred", "YEARS", "Years before payments and cover start");
    private readonly Option<double?> fromAge = Options.Number("--from-age", "AGE", "Age before which there are no payments and no cover");
    private readonly Option<double?> term = Options.Number("--term", "YEARS", "Years for which payments and cover last once started");
    private readonly Option<double?> until =
        Options.Number("--until", "AGE", "Age at which payments and cover stop (a law otherwise ends at 120)");
    private readonly Option<double?> escalation = Rate("--escalation", "RATE", "Yearly growth of annuities, as 0.02 or 2%");

    private readonly Option<(string, double)[]> pay = Options.Repeated("--pay", "STATE=AMOUNT", "A yearly amount paid while in a state",
        texts => Array.ConvertAll(texts, ToAmount));

    private readonly Option<(string?, string, double)[]> lumpSum = Options.Repeated("--lump-sum", "[FROM,]TO=AMOUNT",
        "An amount paid on a move", texts => Array.ConvertAll(texts, ToLumpSum));

    public Option[] Timing => [interest, curve, timing, frequency, deferred, fromAge, term, until, escalation];

    public Option[] States => [pay, lumpSum];

    /// <summary>A number that may be written as a percentage.</summary>
    public static Option<double?> Rate(string name, string value, string description) =>
        Options.Parsed<double?>(name, value, description, text =>
            text.EndsWith('%') ? Options.ToNumber(text[..^1]) / 100 : Options.ToNumber(text));

    public static (string Name, double Amount) ToAmount(string text) => text.LastIndexOf('=') is > 0 and int mark
        ? (text[..mark].Trim(), Options.ToNumber(text[(mark + 1)..]))
        : throw new InputException($"'{text}' has no amount. Write it as in {text}=1000.");

    public Interest? Interest(ParseResult parsed)
    {
        if (parsed.GetValue(curve) is not { } file)
            return parsed.GetValue(interest) is { } rate ? Graunt.Valuation.Interest.Annual(rate) : null;
        parsed.Refuse("with --yield-curve", interest);
        return YieldCurveFile.Read(file);
    }

    public Payments Payments(ParseResult parsed)
    {
        if (parsed.GetValue(timing) is null or PaymentTiming.Continuous && parsed.Has(frequency))
            throw new InputException("--frequency does not apply to continuous payments. Add --timing advance or --timing arrears.");
        return new Payments
        {
            Timing = parsed.GetValue(timing) ?? PaymentTiming.Continuous,
            Frequency = parsed.GetValue(frequency) ?? 1,
            Deferred = parsed.GetValue(deferred) ?? 0,
            FromAge = parsed.GetValue(fromAge),
            Term = parsed.GetValue(term),
            Until = parsed.GetValue(until),
            Escalation = parsed.GetValue(escalation) ?? 0,
        };
    }

    public StateProduct? Product(ParseResult parsed) => parsed.Has(pay) || parsed.Has(lumpSum)
        ? new StateProduct { Annuities = parsed.GetValue(pay) ?? [], LumpSums = parsed.GetValue(lumpSum) ?? [] }
        : null;

    private static (string?, string, double) ToLumpSum(string text) => (Options.Split(ToAmount(text).Name), ToAmount(text).Amount) switch
    {
        ([string to], double amount) => (null, to, amount),
        ([string from, string to], double amount) => (from, to, amount),
        _ => throw new InputException($"'{text}' is not a move and an amount. Write it as in active,disabled=5000."),
    };
}
