using System.Globalization;

namespace Graunt.Cli;

/// <summary>One line of progress with the time remaining, redrawn in place. Work that ends within a second shows nothing.</summary>
internal sealed class ProgressLine(TextWriter writer, TimeProvider clock) : IProgress<WorkProgress>, IDisposable
{
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(1), Redraw = TimeSpan.FromSeconds(0.2);

    private readonly Lock gate = new();
    private readonly long started = clock.GetTimestamp();
    private (WorkProgress Progress, TimeSpan At) first;
    private TimeSpan nextDraw = Quiet;
    private int shown;

    public void Report(WorkProgress value)
    {
        lock (gate)
        {
            TimeSpan now = clock.GetElapsedTime(started);
            if (value.Stage != first.Progress.Stage || value.Total != first.Progress.Total || value.Done <= first.Progress.Done)
                first = (value, now);
            if (now < nextDraw) return;
            nextDraw = now + Redraw;
            string text = value.Total > 0
                ? $"{value.Stage}: {Math.Min(100, 100 * value.Done / value.Total)}%"
                : $"{value.Stage}: {Words.Count(value.Done)}";
            if (value.Done > first.Progress.Done && value.Done < value.Total)
            {
                double secondsEach = (now - first.At).TotalSeconds / (value.Done - first.Progress.Done);
                text += $", about {Describe(secondsEach * (value.Total - value.Done))} left";
            }
            Draw(text);
        }
    }

    /// <summary>Wipes the line.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            nextDraw = TimeSpan.MaxValue;
            if (shown > 0) Draw("");
        }
    }

    private static string Describe(double seconds) =>
        seconds < 90 ? $"{Math.Ceiling(seconds)} s"
        : seconds < 5400 ? $"{Math.Round(seconds / 60)} min"
        : string.Create(CultureInfo.InvariantCulture, $"{seconds / 3600:F1} h");

    private void Draw(string text)
    {
        writer.Write($"\r{text.PadRight(shown)}\r");
        writer.Flush();
        shown = text.Length;
    }
}
