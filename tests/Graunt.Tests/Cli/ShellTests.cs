using Graunt.Cli;

namespace Graunt.Tests.Cli;

public sealed class ShellTests : IDisposable
{
    private static readonly string Scheme = Workspace.Example("uk-scheme.csv");

    private readonly Workspace folder = new();

    public static TheoryData<string> Paths => [.. Verbs.All.Select(verb => verb.Path)];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Paths))]
    public void Every_command_is_listed_and_its_help_has_examples_that_parse(string path)
    {
        Assert.Contains($"\n  {path} ", Workspace.Run("--help").Output, StringComparison.Ordinal);
        var invocation = new Invocation(path.Split(' '));
        Assert.NotEmpty(invocation.Verb.Examples);
        Assert.All(invocation.Command.Options, option => Assert.False(string.IsNullOrEmpty(option.Description), option.Name));
        Assert.Distinct(invocation.Command.Options.Select(option => option.Name));
        foreach (string example in invocation.Verb.Examples)
        {
            Assert.Contains(example, Workspace.Run([.. path.Split(' '), "--help"]).Output, StringComparison.Ordinal);
            string[] words = [.. System.CommandLine.Parsing.CommandLineParser.SplitCommandLine(example)];
            Assert.StartsWith("graunt ", new Invocation(words[1..]).CommandLine(), StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData("expsoe x.csv", "Did you mean 'expose'?")]
    [InlineData("expose x.csv --expectd t.csv", "Did you mean '--expected'?")]
    [InlineData("expose x.csv -by age", "Did you mean '--by'?")]
    [InlineData("expose x.csv --save m.json", "no option '--save'")]
    [InlineData("expose", "needs FILE")]
    [InlineData("expose x.csv --by", "--by needs a value")]
    [InlineData("expose x.csv --by --json", "--by needs a value")]
    [InlineData("expose x.csv --ages --json", "--ages needs a value")]
    [InlineData("expose x.csv --by age,", "empty item")]
    [InlineData("expose x.csv --threads 0", "--threads")]
    [InlineData("expose x.csv --seed 1 --seed 2", "twice")]
    [InlineData("curve x.csv --start-age NaN", "not a number")]
    [InlineData("expose absent.csv", "absent.csv")]
    public void Bad_usage_exits_with_2_and_says_what_to_do(string command, string words) =>
        Assert.Contains(words, Workspace.Refusal(command.Split(' ')), StringComparison.Ordinal);

    [Theory]
    [InlineData("report.pdf", ".html")]
    [InlineData("absent/report.html", "folder")]
    public void Outputs_are_checked_before_any_input_is_read(string name, string words) =>
        Assert.Contains(words, Workspace.Refusal("expose", "absent.csv", "--out", folder.PathOf(name)), StringComparison.Ordinal);

    [Fact]
    public void No_output_is_written_over_an_input_even_through_a_link()
    {
        string input = folder.Write("cells.csv", File.ReadAllText(Scheme));
        Assert.Contains("inputs", Workspace.Refusal("expose", input, "--out", input), StringComparison.Ordinal);
        Assert.Contains("inputs", Workspace.Refusal("expose", Scheme, $"--expected={input}", $"--out={input}"), StringComparison.Ordinal);
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making a link needs a privilege on Windows.");
        string link = Directory.CreateSymbolicLink(folder.PathOf("link"), folder.Folder).FullName;
        Assert.Contains("inputs", Workspace.Refusal("expose", input, "--out", Path.Combine(link, "cells.csv")), StringComparison.Ordinal);
    }

    [Fact]
    public void Each_out_takes_one_path_and_a_rerun_replaces_the_files_with_the_same_bytes()
    {
        string[] command = ["expose", "--out", folder.PathOf("r.json"), "--out", folder.PathOf("r.HTML"), Scheme, "--json"];
        Assert.Equal(Workspace.Run(command).Output, File.ReadAllText(folder.PathOf("r.json")));
        string page = File.ReadAllText(folder.PathOf("r.HTML"));
        Assert.Equal(0, Workspace.Run([.. command, "--threads", "1"]).ExitCode);
        Assert.Equal(page, File.ReadAllText(folder.PathOf("r.HTML")));
        Assert.Contains("graunt expose uk-scheme.csv<", page, StringComparison.Ordinal);
    }

    [Fact]
    public void Warnings_go_to_standard_error_and_results_to_standard_output()
    {
        CommandResult result = Workspace.Run("curve", folder.Write("m.csv", "entry_age,exit_age,status\n60,62,alive\n70,75,dead\n"));
        Assert.StartsWith("Warning (empty-risk-set)", result.Error, StringComparison.Ordinal);
        Assert.StartsWith("Survival by age", result.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void An_interruption_exits_with_130_and_writes_nothing()
    {
        using var output = new StringWriter();
        Assert.Equal(130, new Shell(output, TextWriter.Null)
            .Run(["expose", Scheme, "--out", folder.PathOf("r.csv")], new CancellationToken(canceled: true)));
        Assert.Empty(output.ToString());
        Assert.Empty(Directory.GetFiles(folder.Folder));
    }

    [Fact]
    public void Progress_stays_quiet_at_first_then_gives_the_time_remaining()
    {
        using var text = new StringWriter();
        var clock = new Clock();
        using var progress = new ProgressLine(text, clock);
        progress.Report(new WorkProgress("Bootstrap", 0, 100));
        Assert.Empty(text.ToString());
        clock.Seconds = 5;
        progress.Report(new WorkProgress("Bootstrap", 25, 100));
        Assert.Equal("Bootstrap: 25%, about 15 s left", text.ToString().Trim());
    }

    private sealed class Clock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
