using System.CommandLine;
using Graunt.Cli.Valuation;
using Graunt.MultiState;

namespace Graunt.Cli.MultiState;

/// <summary>The options that <c>fit multistate</c> and <c>define multistate</c> share: the transitions, and the results wanted.</summary>
internal sealed class ModelOptions
{
    private readonly Option<double[]?> at = Options.At("Ages at which to report (default round ones across the data)");
    private readonly Option<Profile?> set = Options.Set("A covariate's value, for the results");
    private readonly Option<(string, double)[]?> state = Options.Parsed<(string, double)[]?>("--state", "STATE",
        "The state in which the results start, or a mix such as single:0.3,married:0.7", BasisOptions.ToShares);
    private readonly Option<double?> horizon =
        Options.Number("--horizon", "YEARS", "The time over which transition probabilities run (default 1)");
    private readonly Option<double?> until =
        Options.Number("--until", "AGE", "The age up to which years in each state are counted (default 120)");

    public Option<Transition[]> Transitions { get; } = Options.Repeated<Transition[]>("--transition", "FROM,TO,LAW",
        "A move and its law: constant, gompertz, weibull or piecewise,cuts=70:80. Add ,until=AGE to stop it",
        texts => Array.ConvertAll(texts, Transition.Parse));

    public Option[] Results => [at, set, state, horizon, until];

    public MultiStateModel Model(ParseResult parsed) => new(parsed.GetValue(Transitions) ?? []);

    public ProjectionOptions Projection(ParseResult parsed) => new()
    {
        Ages = parsed.GetList(at),
        Profile = parsed.GetValue(set) ?? Profile.Empty,
        StateMix = parsed.GetValue(state) ?? [],
        Horizon = parsed.GetValue(horizon),
        Until = parsed.GetValue(until),
    };
}
