using System.Security.Cryptography;
using System.Text.Json;

namespace Graunt.Tests.Studies;

public sealed class StudyTests : IDisposable
{
    private const string Good = """
        title = "Scheme <one>"
        seed = 7

        [data]
        files = "cells.csv"
        ages = "60-95"

        [[step]]
        name = "basis"
        command = "fit law"
        terms = "area"
        reference = { area = "G1" }

        [[step]]
        command = "expose"
        by = ["age", "area"]
        expected = "@basis"

        [[step]]
        name = "again"
        command = "fit law"
        files = "@expose"

        [[step]]
        command = "value"
        files = "@basis"
        age = [65, 70]
        interest = 0.03
        out = "values.csv"
        """;

    private readonly Workspace workspace = new();

    public StudyTests() => File.Copy(Workspace.Example("uk-scheme-by-area.csv"), workspace.PathOf("cells.csv"));

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void A_study_gives_the_numbers_of_its_commands_and_records_what_it_used()
    {
        JsonResult result = Workspace.Json("run", workspace.Write("study.toml", Good));
        Assert.Equal(["again.json", "basis.json", "expose.csv", "report.html", "results.json", "results.xlsx", "values.csv"],
            Directory.GetFileSystemEntries(workspace.PathOf("study-results")).Select(Path.GetFileName).Order(StringComparer.Ordinal));

        JsonResult direct = Workspace.Json("value", workspace.PathOf("study-results/basis.json"), "--age", "65,70", "--interest", "0.03",
            "--seed", "7");
        Assert.True(JsonElement.DeepEquals(direct.Root.GetProperty("tables"), result.Root.GetProperty("steps").GetProperty("value")
            .GetProperty("tables")));
        Assert.Equal("graunt fit law cells.csv --terms area --reference area=G1 --ages 60-95",
            result.Rows("steps")[0].GetProperty("command").GetString());
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(workspace.PathOf("cells.csv")))),
            Assert.Single(result.Rows("inputs", ("file", "cells.csv"))).GetProperty("sha256").GetString());
    }

    [Fact]
    public void A_rerun_gives_the_same_bytes_and_notices_changed_data()
    {
        string study = workspace.Write("study.toml", Good);
        Workspace.Json("run", study, "--threads", "1");
        Workspace.Json("run", study, "--threads", "3", "--folder", workspace.PathOf("review"));
        Assert.Equal(File.ReadAllText(workspace.PathOf("study-results/results.json")),
            File.ReadAllText(workspace.PathOf("review/results.json")));

        File.AppendAllText(workspace.PathOf("cells.csv"), "60,G0,10,1\n");
        Assert.Contains("input-changed", Workspace.Json("run", study).WarningCodes);
    }

    [Theory]
    [InlineData("seed = 7", "sede = 7", "line 2: 'sede' is not a key of a study. The nearest valid name is 'seed'")]
    [InlineData("terms =", "term =", "line 11: 'term' is not a key of the step 'basis' (fit law). The nearest valid name is 'terms'")]
    [InlineData("ages =", "agse =", "line 6: 'agse' is not a key")]
    [InlineData("[data]", "[date]", "line 4: a study has no such table. The nearest valid name is '[data]'")]
    [InlineData("command = \"value\"", "command = \"valeu\"", "line 25: 'valeu' is not a command")]
    [InlineData("command = \"value\"", "comand = \"value\"", "line 25: 'comand' is not a key of a step. "
        + "The nearest valid name is 'command'")]
    [InlineData("command = \"value\"", "command = \"run\"", "line 25: 'run' cannot be a step")]
    [InlineData("@expose", "@expos", "line 22: no earlier step is named 'expos'. Did you mean 'expose'?")]
    [InlineData("cells.csv", "cell.csv", "line 5: there is no file cell.csv")]
    [InlineData("0.03", "\"three\"", "line 28: --interest")]
    [InlineData("\"60-95\"", "60-95", "line 6: this is not valid TOML")]
    [InlineData("\"again\"", "\"../again\"", "line 20: '../again' cannot name a step")]
    [InlineData("\"again\"", "\"basis\"", "line 20: an earlier step is also named 'basis'")]
    [InlineData("values.csv", "../cells.csv", "line 29: out takes a file name without a folder")]
    [InlineData("seed = 7", "format = 2", "line 2: this study is in format 2, from a newer version")]
    [InlineData("[65, 70]", "500", "line 24, step 'value': ")]
    public void A_mistake_is_refused_with_its_line_and_nothing_is_written(string right, string wrong, string message)
    {
        Assert.Contains("study.toml, " + message, Workspace.Refusal("run", workspace.Write("study.toml", Good.Replace(right, wrong))));
        Assert.Equal(2, Directory.GetFileSystemEntries(workspace.Folder).Length);
    }

    [Fact]
    public void A_models_warning_stands_once_at_the_top_however_many_steps_use_it()
    {
        JsonResult result = Workspace.Json("run", workspace.Write("study.toml", Good.Replace("terms =", "law = \"constant\"\nterms =")));
        Assert.Single(result.Root.GetProperty("warnings").EnumerateArray(), w => w.GetProperty("message").GetString()!.Contains("runs"));
        Assert.Contains("poor-fit", result.Root.GetProperty("steps").GetProperty("value").GetProperty("warnings").ToString());
    }

    [Fact]
    public void Results_never_replace_an_input() => Assert.Contains("one of the inputs",
        Workspace.Refusal("run", workspace.Write("study.toml", Good.Replace("values.csv", "cells.csv")), "--folder", workspace.Folder));

    [Fact]
    public void Damaged_studies_get_only_clean_errors()
    {
        var random = new Random(3);
        string failing = Good + "\n[[step]]\ncommand = \"none\"\n";
        for (int trial = 0; trial < 300; trial++)
        {
            int at = random.Next(Good.Length);
            Assert.StartsWith("study.toml", Workspace.Refusal("run", workspace.Write("study.toml", failing[..at] + "[]{}\"'=.\\\n\0@"[random.Next(12)] + failing[(at + random.Next(3))..])));
        }
    }

    [Theory]
    [InlineData("uk-scheme.csv", "--ages", "60-99")]
    [InlineData("uk-scheme-by-area.csv", "--where", "area=G1")]
    [InlineData("simulated-members.csv", "--to", "2019-12-31")]
    public void Init_writes_a_study_that_runs_and_is_not_overwritten(string file, params string[] options)
    {
        string study = workspace.PathOf("first study.toml");
        Workspace.Json(["init", Workspace.Example(file), "--study", study, .. options]);
        Assert.Contains(options[1], File.ReadAllText(study));
        Assert.True(Workspace.Json("run", study).Root.GetProperty("steps").GetProperty("values").GetProperty("tables")
            .EnumerateObject().Any());
        Assert.Contains("exists already", Workspace.Refusal("init", Workspace.Example(file), "--study", study));
    }
}
