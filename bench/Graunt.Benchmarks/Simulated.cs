using Graunt.Laws;
using Graunt.Simulation;

namespace Graunt.Benchmarks;

/// <summary>The simulated pensioners that the kernels work on.</summary>
internal static class Simulated
{
    public const int Count = 1_000_000;

    public static Terms Terms { get; } = Terms.Parse("sex + area + log(amount)");

    public static Basis Truth { get; } =
        MortalityLaw.Gompertz.Define([("intercept", -11.6), ("age", 0.108), ("sex=M", 0), ("sex=F", -0.4)]).Basis;

    public static SimulationOptions Study { get; } = new()
    {
        Lives = Count,
        Amount = 5000,
        Mix = [new ByLevel("area", ("A", 1), ("B", 1), ("C", 1))],
    };

    public static Lives ByAges() => Truth.Simulate(Study with { Term = 10 });

    public static Lives ByDates() => Truth.Simulate(Study with { From = new DateOnly(2010, 1, 1), To = new DateOnly(2019, 12, 31) });
}
