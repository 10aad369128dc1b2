using System.Globalization;
using System.Text.Json;
using Graunt.Cli;

namespace Graunt.Tests;

/// <summary>A temporary folder, and the command run in this process.</summary>
internal sealed class Workspace : IDisposable
{
    /// <summary>The root of the repository.</summary>
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public string Folder { get; } = Directory.CreateTempSubdirectory("graunt-").FullName;

    /// <summary>The path of a file in examples/data.</summary>
    public static string Example(string name) => Path.Combine(Root, "examples", "data", name);

    /// <summary>Runs the command, whatever comes of it.</summary>
    public static CommandResult Run(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        int code = new Shell(output, error).Run(arguments, TestContext.Current.CancellationToken);
        return new CommandResult(code, output.ToString(), error.ToString());
    }

    /// <summary>Runs the command with --json; it must succeed.</summary>
    public static JsonResult Json(params string[] arguments)
    {
        CommandResult result = Run([.. arguments, "--json"]);
        Assert.True(result.ExitCode == 0, result.Error);
        return new JsonResult(result.Output);
    }

    /// <summary>Runs a command that must be refused as bad usage or input, and returns the message.</summary>
    public static string Refusal(params string[] arguments)
    {
        CommandResult result = Run(arguments);
        Assert.True(result.ExitCode == 2, $"Exit code {result.ExitCode}. {result.Error}");
        return result.Error;
    }

    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>Writes a file in the folder and returns its path.</summary>
    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    /// <summary>Copies examples/ into the folder.</summary>
    public void CopyExamples()
    {
        foreach (string file in Directory.GetFiles(Path.Combine(Root, "examples"), "*", SearchOption.AllDirectories))
        {
            string copy = PathOf(Path.GetRelativePath(Root, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Graunt.slnx")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}

internal sealed record CommandResult(int ExitCode, string Output, string Error);

/// <summary>The JSON of a command or of <c>Report.ToJson()</c>.</summary>
internal sealed class JsonResult(string json)
{
    public JsonElement Root { get; } = JsonSerializer.Deserialize<JsonElement>(json);

    public string[] WarningCodes => [.. Root.GetProperty("warnings").EnumerateArray().Select(w => w.GetProperty("code").GetString()!)];

    public double Statistic(string name) => Root.GetProperty("statistics").GetProperty(name).GetDouble();

    /// <summary>The rows of a table that have the given values.</summary>
    public JsonElement[] Rows(string table, params (string Column, object Value)[] where) =>
        [.. Root.GetProperty("tables").GetProperty(table).EnumerateArray()
            .Where(row => where.All(w => row.GetProperty(w.Column).ToString() == Convert.ToString(w.Value, CultureInfo.InvariantCulture)))];

    /// <summary>A number from the one row that has the given values.</summary>
    public double Cell(string table, string column, params (string Column, object Value)[] where) =>
        Assert.Single(Rows(table, where)).GetProperty(column).GetDouble();
}
