using System.CommandLine;
using Graunt.IO;

namespace Graunt.Cli.Pooling;

/// <summary>The files of the schemes, <c>--scheme</c> and <c>--members</c>, as both ways of pooling take them.</summary>
internal sealed class SchemeOptions(string membersDescription)
{
    private readonly Argument<string[]> files = Options.Files("FILE", "The lives of each scheme");
    private readonly Option<string?> column =
        Options.Text("--scheme", "COLUMN", "The column that names each life's scheme (default scheme, else its file)");
    private readonly Option<bool> members = Options.Flag("--members", $"{membersDescription}; a .csv output then holds them");
    private readonly DataOptions data = new();

    public void AddTo(Command command)
    {
        command.Add(files);
        command.AddAll(column, members);
        data.AddTo(command);
    }

    public Lives Read(ParseResult parsed, Execution execution) =>
        LivesFile.Read(parsed.GetRequiredValue(files), data.Read(parsed), execution);

    public string? Column(ParseResult parsed) => parsed.GetValue(column);

    public bool Members(ParseResult parsed) => parsed.GetValue(members);
}
