namespace Graunt.Forecasting.Projection;

/// <summary>Which future to simulate, and whether its trends are drawn too.</summary>
internal sealed record Chance(long Seed, int Index, bool WithTrendError);

/// <summary>One future of a model's effects: the central one, or a draw. It is worked out only as far ahead as it is asked for.</summary>
internal sealed class Scenario(Layout layout, IndexProcess[] processes, double[][] past, Chance? chance)
{
    private const int FirstSubstream = -20;

    private Path? longest;

    /// <summary>Estimates the time series from the past values.</summary>
    public Scenario(Surface surface, IndexModel[] models, double[][] past, Chance? chance = null)
        : this(surface.Layout, IndexProcess.Estimate(surface, models, past), past, chance)
    {
    }

    public IndexProcess[] Processes => processes;

    /// <summary>Another future from the same past.</summary>
    public Scenario With(Chance other) => new(layout, processes, past, other);

    /// <summary>Each effect's values, with the indices carried at least so many years past the data.</summary>
    public double[][] Through(int years)
    {
        // Threads may race to lengthen the path, but all of them compute the same values.
        Path? known = Volatile.Read(ref longest);
        if (known?.Years >= years) return known.Values;
        years = Math.Max(years, known?.Years + 32 ?? 0);
        double[][] values = [.. past];
        for (int effect = 0; effect < values.Length; effect++)
        {
            Grid shape = layout.Shape(effect);
            if (layout.Effects[effect].IsIndex) Array.Resize(ref values[effect], (shape with { Years = shape.Years + years }).Count);
        }
        for (int i = 0; i < processes.Length; i++)
        {
            RandomStream? random = chance is null ? null : new(chance.Seed, chance.Index, FirstSubstream - i);
            processes[i].Project(values, years, random, chance?.WithTrendError == true);
        }
        Volatile.Write(ref longest, new Path(years, values));
        return values;
    }

    private sealed record Path(int Years, double[][] Values);
}
