using Graunt.Reports;
using Graunt.Reports.Rendering;

namespace Graunt.Cli;

/// <summary>Runs a command line: results go to one writer, and warnings, progress and errors to the other.</summary>
internal sealed class Shell(TextWriter output, TextWriter error)
{
    private const int Failed = 1, BadInput = 2, NotConverged = 3, Interrupted = 130;

    /// <summary>The terminal's width; null when results go to a file or a pipe.</summary>
    public int? TerminalWidth { get; init; }

    public bool ShowsProgress { get; init; }

    /// <summary>Returns the exit code.</summary>
    public int Run(string[] arguments, CancellationToken cancellation = default)
    {
        try
        {
            int code = Dispatch(arguments, cancellation);
            output.Flush();
            return code;
        }
        catch (Exception failure)
        {
            (int code, string message) = Explain(failure);
            WriteMessage(message);
            return code;
        }
    }

    private static (int Code, string Message) Explain(Exception failure) => failure switch
    {
        AggregateException { InnerException: { } inner } => Explain(inner),
        OperationCanceledException => (Interrupted, "Stopped."),
        FitException => (NotConverged, failure.Message),
        InputException => (BadInput, failure.Message),
        IOException or UnauthorizedAccessException => (BadInput, $"A file could not be read or written. {failure.Message}"),
        OutOfMemoryException => (Failed, "There is not enough memory for this. Select less data, or ask for fewer draws or cells."),
        _ when Environment.GetEnvironmentVariable("GRAUNT_TRACE") is { Length: > 0 } => (Failed, failure.ToString()),
        _ => (Failed, $"Graunt met a fault of its own: {failure.Message}\nPlease report it. Set GRAUNT_TRACE=1 to see where it arose."),
    };

    private int Dispatch(string[] arguments, CancellationToken cancellation)
    {
        if (arguments is ["--version"])
        {
            output.WriteLine(Product.Version);
            return 0;
        }
        if (arguments is [] or ["help", ..] || arguments.Any(argument => argument is "--help" or "-h" or "-?"))
        {
            WriteHelp([.. arguments.SkipWhile(argument => argument == "help").TakeWhile(argument => !argument.StartsWith('-'))]);
            return 0;
        }
        var invocation = new Invocation(arguments);
        Outcome outcome;
        string[] written;
        using (ProgressLine? progress = ShowsProgress ? new ProgressLine(error, TimeProvider.System) : null)
        {
            outcome = invocation.Run(new Execution { Cancellation = cancellation, Progress = progress });
            written = invocation.Write(outcome, cancellation);
        }
        if (invocation.Json) JsonRenderer.Write(outcome.Report, output);
        else new TerminalRenderer(output, TerminalWidth ?? 120, bold: TerminalWidth is not null && UsesColour()).Write(outcome.Report);
        output.Flush();
        // Warnings come last, where a long table cannot push them off the screen.
        foreach (Warning warning in outcome.Report.Warnings) WriteMessage($"Warning ({warning.Code}): {warning.Message}");
        if (written.Length > 0 && !invocation.Json) WriteMessage($"Wrote {Words.List(written)}.");
        return outcome.ExitCode;
    }

    // Of Windows consoles, only Windows Terminal is sure to understand escape codes.
    private static bool UsesColour() =>
        Environment.GetEnvironmentVariable("NO_COLOR") is null or ""
        && Environment.GetEnvironmentVariable(OperatingSystem.IsWindows() ? "WT_SESSION" : "TERM") is not (null or "dumb");

    private void WriteHelp(string[] words)
    {
        var help = new Help(output, Math.Min(TerminalWidth ?? 120, 120));
        if (Verbs.Match(words) is not null) help.WriteVerb(new Invocation(words));
        else if (Verbs.Family(words).Length == words.Length) help.WriteVerbs(words);
        else throw Verbs.Unknown(words);
    }

    private void WriteMessage(string message)
    {
        foreach (string line in message.Split('\n')) error.WriteLine(TerminalRenderer.Clean(line));
        error.Flush();
    }
}
