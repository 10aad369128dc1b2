using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Graunt.Cli;
using Graunt.IO.Records;

namespace Graunt.Tests.Cli;

/// <summary>What every long command owes its user, whatever it computes.</summary>
public sealed class ExecutionTests : IDisposable
{
    private const string Members = "simulated-members.csv", Schemes = "simulated-scheme-1.csv simulated-scheme-2.csv";

    private const string Census = "fit multistate simulated-census.csv --transition single,married,constant "
        + "--transition married,single,gompertz --transition single,dead,gompertz --transition married,dead,gompertz";

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData($"fit law {Members} --law makeham")]
    [InlineData($"fit law {Members} --bootstrap 100")]
    [InlineData($"fit cox {Members} --terms sex")]
    [InlineData($"fit pooled {Schemes} --terms benefit+area")]
    [InlineData($"fit latent {Schemes} --factors benefit,area --classes 2")]
    [InlineData(Census)]
    [InlineData("fit lee-carter simulated-disability.csv --structure classic,duration-shift")]
    [InlineData("fit spline uk-scheme.csv")]
    [InlineData("fit coherent simulated-care-cells.csv --general simulated-care-general.csv --weight 1000 --bootstrap 100")]
    [InlineData("value basis.json --age 60-70 --interest 0.03")]
    [InlineData("capital basis.json simulated-book-1.csv --interest 0.01")]
    [InlineData("simulate basis.json --lives 50000 --term 10")]
    public void Long_work_reports_progress_and_stops_when_cancelled_there(string command)
    {
        if (command.Contains("basis.json")) Workspace.Json(Arguments("fit law uk-scheme.csv --save basis.json"));
        using var cancellation = new CancellationTokenSource();
        var execution = new Execution { Cancellation = cancellation.Token, Progress = new CancelAfterReading(cancellation) };

        Assert.ThrowsAny<OperationCanceledException>(() => new Invocation(Arguments(command)).Run(execution));
    }

    [Fact]
    public void A_cancelled_command_says_so_and_writes_nothing()
    {
        using StringWriter output = new(), error = new();
        string[] arguments = Arguments($"fit law {Members} --save basis.json --out result.json");

        Assert.Equal(130, new Shell(output, error).Run(arguments, new CancellationToken(canceled: true)));
        Assert.Equal("Stopped.", error.ToString().Trim());
        Assert.Empty(Directory.GetFiles(workspace.Folder));
    }

    [Theory]
    [InlineData($"expose {Members} --by age,year,sex", "DOTNET_EnableHWIntrinsic")]
    [InlineData($"fit law {Members} --terms sex+log(amount)", "DOTNET_EnableAVX")]
    [InlineData($"fit cox {Members} --terms sex+log(amount)", "DOTNET_EnableAVX")]
    public async Task A_processor_without_wide_vectors_gives_the_same_results(string command, string feature)
    {
        string[] arguments = [.. Arguments(command), "--json"];
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(Shell).Assembly.Location, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [feature] = "0" },
        };
        using Process process = Process.Start(start)!;
        string narrow = await process.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);

        double[] expected = Numbers(Workspace.Run(arguments).Output), actual = Numbers(narrow);
        Assert.True(expected.Length > 100);
        Assert.Equal(expected, actual, (first, second) => Math.Abs(first - second) <= 1e-7 * (1 + Math.Abs(first)));
    }

    [Fact]
    public void The_rehearsal_that_warms_the_reader_reads_its_lives() => Assert.Equal(11, Rehearsal.Read().TotalExposure);

    private static double[] Numbers(string json)
    {
        var reader = new Utf8JsonReader(System.Text.Encoding.UTF8.GetBytes(json));
        var numbers = new List<double>();
        while (reader.Read())
        {
            if (reader.TokenType == JsonTokenType.Number) numbers.Add(double.Parse(reader.ValueSpan, CultureInfo.InvariantCulture));
        }
        return [.. numbers];
    }

    private string[] Arguments(string command) => Array.ConvertAll(command.Split(' '), word => Path.GetExtension(word) switch
    {
        ".csv" => Workspace.Example(word),
        ".json" => workspace.PathOf(word),
        _ => word,
    });

    // Every command reports its reading, so only the progress of the work itself counts.
    private sealed class CancelAfterReading(CancellationTokenSource cancellation) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value)
        {
            if (value.Stage != "Reading") cancellation.Cancel();
        }
    }
}
