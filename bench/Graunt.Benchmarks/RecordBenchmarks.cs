using Graunt.Experience;
using Graunt.IO;
using Graunt.Reports;

namespace Graunt.Benchmarks;

/// <summary>Reading a million dated lives with three covariates from CSV, and splitting their exposure.</summary>
public class RecordBenchmarks
{
    private readonly string path = Path.Combine(Path.GetTempPath(), $"graunt-{Guid.NewGuid():N}.csv");
    private Lives lives = null!;

    [GlobalSetup]
    public void Setup()
    {
        lives = Simulated.ByDates();
        SimulationReports.Of(lives, Simulated.Truth, Execution.Default.Seed).Save(path);
    }

    [GlobalCleanup]
    public void Cleanup() => File.Delete(path);

    [Benchmark]
    public Lives Reading() => LivesFile.Read(path, new ReadOptions { Covariates = ["sex", "area", "amount"] });

    [Benchmark]
    public ExposureTable Exposure() => lives.Expose(new ExposureOptions { By = ["age", "year", "sex"] });
}
