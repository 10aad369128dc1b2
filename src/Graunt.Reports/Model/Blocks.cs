namespace Graunt.Reports;

/// <summary>A piece of a report. Renderers show the pieces in the order in which they were added.</summary>
internal abstract class Block;

internal sealed class Heading(string text) : Block
{
    public string Text => text;
}

internal sealed class Note(string text) : Block
{
    public string Text => text;
}

internal sealed class Statistic(string name, string label, Datum value, Format format) : Block
{
    public string Name => name;

    public string Label => label;

    public Datum Value => value;

    public Format Format => format;

    public bool FilesOnly { get; set; }

    /// <summary>Whether a reader sees it.</summary>
    public bool IsShown => !FilesOnly && !value.IsMissing;
}

/// <summary>Charts that are built only if a page is made.</summary>
internal sealed class Figures(Func<IEnumerable<Chart>> build) : Block
{
    public IEnumerable<Chart> Build() => build();
}

/// <summary>A whole report inside another, as a step stands in a study.</summary>
internal sealed class Part(string name, Report report) : Block
{
    public string Name => name;

    public Report Report => report;
}

/// <summary>A finite number, text, a flag or nothing. NaN and infinity become nothing here, so no renderer meets them.</summary>
internal readonly struct Datum
{
    public Datum(double? number) => Number = number is { } value && double.IsFinite(value) ? value + 0.0 : null;

    public Datum(string? text) => Text = text;

    public Datum(bool? flag) => Flag = flag;

    public double? Number { get; }

    public string? Text { get; }

    public bool? Flag { get; }

    public bool IsMissing => Number is null && Text is null && Flag is null;

    public string Show(Format format) => Text ?? (Flag is { } flag ? flag ? "yes" : "no" : format.Show(Number));
}
