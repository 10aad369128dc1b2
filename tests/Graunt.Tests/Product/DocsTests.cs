using System.Reflection;
using System.Text.RegularExpressions;
using Graunt.Cli;
using Graunt.IO;
using Graunt.Reports;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using static System.CommandLine.Parsing.CommandLineParser;

namespace Graunt.Tests.Product;

/// <summary>The manual's examples name files from the current folder, so these tests change it and run alone.</summary>
[CollectionDefinition(nameof(DocsTests), DisableParallelization = true)]
public sealed class CurrentFolder;

/// <summary>Each page's commands and C# run in order, in a folder with a copy of examples/.</summary>
[Collection(nameof(DocsTests))]
public sealed partial class DocsTests : IDisposable
{
    private static readonly Assembly[] Libraries = [typeof(Basis).Assembly, typeof(LivesFile).Assembly, typeof(Report).Assembly];

    private static readonly Lazy<MetadataReference[]> References = new(() =>
        [.. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path).StartsWith("System.", StringComparison.Ordinal))
            .Concat(Libraries.Select(library => library.Location)).Select(path => MetadataReference.CreateFromFile(path))]);

    private readonly Workspace workspace = new();
    private readonly string previousFolder = Environment.CurrentDirectory;

    public static TheoryData<string> Pages => [.. PageNames];

    private static IEnumerable<string> PageNames => Directory.GetFiles(Path.Combine(Workspace.Root, "docs"), "*.md")
        .Concat(Directory.GetFiles(Path.Combine(Workspace.Root, "examples"), "*.md", SearchOption.AllDirectories))
        .Select(path => Path.GetRelativePath(Workspace.Root, path)).Append("README.md");

    public void Dispose()
    {
        Environment.CurrentDirectory = previousFolder;
        workspace.Dispose();
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void A_page_has_working_commands_snippets_and_links(string page)
    {
        string path = Path.Combine(Workspace.Root, page), text = File.ReadAllText(path);
        Assert.All(Link().Matches(Block().Replace(text, "")), link =>
            Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(path)!, link.Groups[1].Value)), link.Value));

        workspace.CopyExamples();
        Environment.CurrentDirectory = workspace.Folder;
        foreach (Match block in Block().Matches(text))
        {
            if (block.Groups[1].Value == "csharp") RunSnippet(block.Groups[2].Value);
            if (block.Groups[1].Value == "sh") RunCommands(block.Groups[2].Value);
        }
    }

    [Fact]
    public void The_README_lists_every_page()
    {
        string readme = File.ReadAllText(Path.Combine(Workspace.Root, "README.md"));
        Assert.All(Directory.GetFiles(Path.Combine(Workspace.Root, "docs"), "*.md"),
            page => Assert.Contains($"(docs/{Path.GetFileName(page)})", readme));
    }

    [Fact]
    public void Every_command_has_examples_in_its_help_that_parse() => Assert.All(Verbs.All, verb =>
    {
        string[] examples = verb.Create().Examples;
        Assert.Contains(examples[0].Split(" --")[0], Workspace.Run([.. verb.Names, "--help"]).Output);
        foreach (string example in examples)
            Assert.StartsWith("graunt " + verb.Path, new Invocation([.. SplitCommandLine(example).Skip(1)]).CommandLine());
    });

    private static void RunCommands(string block)
    {
        foreach (string line in block.Replace("\\\n", " ")
            .Replace("dotnet run --project src/Graunt.Cli -c Release --", "graunt").Split('\n'))
        {
            if (!line.StartsWith("graunt ", StringComparison.Ordinal)) continue;
            // The example studies have tests of their own, so one is run here only for a later line that needs its results.
            if (line.StartsWith("graunt run examples/", StringComparison.Ordinal) && block.TrimEnd().EndsWith(line, StringComparison.Ordinal))
                continue;
            string[] parts = line.Split(" # ");
            CommandResult result = Workspace.Run([.. SplitCommandLine(parts[0]).Skip(1)]);
            Assert.True(result.ExitCode == (parts[^1].StartsWith("exits with 2", StringComparison.Ordinal) ? 2 : 0),
                $"{line}\n{result.Error}");
        }
    }

    // The snippet's assembly is no friend of the libraries, so it sees only what a user does.
    private static void RunSnippet(string code)
    {
        IEnumerable<string?> namespaces = Libraries.SelectMany(library => library.ExportedTypes).Select(type => type.Namespace)
            .Concat(["System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Threading"]).Distinct();
        string usings = string.Concat(namespaces.Select(name => $"global using {name};"));
        var compilation = CSharpCompilation.Create("Snippet", [CSharpSyntaxTree.ParseText(usings), CSharpSyntaxTree.ParseText(code)],
            References.Value, new CSharpCompilationOptions(OutputKind.ConsoleApplication));
        using var image = new MemoryStream();
        EmitResult result = compilation.Emit(image);
        Assert.True(result.Success, string.Join('\n', result.Diagnostics.Where(d => d.Severity == DiagnosticSeverity.Error)));

        TextWriter console = Console.Out;
        Console.SetOut(TextWriter.Null);
        try
        {
            Assembly.Load(image.ToArray()).EntryPoint!.Invoke(null, [Array.Empty<string>()]);
        }
        finally
        {
            Console.SetOut(console);
        }
    }

    [GeneratedRegex(@"^```(\w*)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex Link();
}
