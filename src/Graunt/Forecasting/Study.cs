using Graunt.Experience;
using Graunt.Forecasting.Fitting;

namespace Graunt.Forecasting;

/// <summary>Data on a grid, checked against the structures and options that it is to be fitted with.</summary>
internal sealed class Study
{
    private const int MostStarts = 1000;

    public Study(MortalityData data, IReadOnlyList<Structure> structures, LeeCarterOptions options, Execution execution)
    {
        (Data, Options, Offset) = (data, options, options.Offset is { } basis ? new Offset(basis) : null);
        Axis axes = Axis.None;
        foreach (Structure structure in structures)
        {
            CheckOptions(structure);
            axes |= structure.Axes;
        }
        Cells cells = data as Cells ?? Expose((Lives)data, axes, execution);
        Cells = CellGrid.Of(cells, Offset);
        foreach (Structure structure in structures) CheckAxes(structure);
        if (Array.TrueForAll(Cells.Deaths, deaths => deaths == 0))
            throw new InputException($"There are no deaths in {data.Provenance.Name}, so there is no rate to fit. Widen the selection.");
        bool offsetBySex = Offset?.Basis.Variables.Any(v => v.Name.Equals("sex", StringComparison.OrdinalIgnoreCase)) == true;
        if (!offsetBySex && data.Find("sex")?.AsFactor().Levels is [string first, _, ..])
            Warnings.Add(new Warning("sexes-pooled", $"The sexes are added together. To fit one, use --where sex={first}."));
    }

    public MortalityData Data { get; }

    public LeeCarterOptions Options { get; }

    public Offset? Offset { get; }

    public CellGrid Cells { get; }

    public List<Warning> Warnings { get; } = [];

    /// <summary>
    /// The likelihood has no factorial, so summing rows into cells leaves it unchanged, and it can be compared with that of any other fit
    /// to the same rows.
    /// </summary>
    public FitCriteria Criteria(Solution solution, GoodnessOfFit goodness) =>
        new(goodness.LogLikelihood, goodness.FreeParameters, Data is Lives ? Data.Count : goodness.Cells, Data.Fingerprint)
        {
            Terms = solution.Layout.Structure.ToString().Split(" + "),
        };

    /// <summary>The options by the names of the command's flags.</summary>
    public Dictionary<string, string> Describe(Structure structure)
    {
        var flags = new Dictionary<string, string>
        {
            ["structure"] = structure.ToString(),
            ["method"] = Options.Method == LeeCarterMethod.Svd ? "svd" : "poisson",
        };
        if (Offset is not null) flags["offset"] = Offset.Basis.Name;
        if (Options.Starts is { } starts) flags["starts"] = Words.Exact(starts);
        if (Options.BootstrapSamples != 0) flags["bootstrap"] = Words.Exact(Options.BootstrapSamples);
        return flags;
    }

    private Cells Expose(Lives lives, Axis axes, Execution execution)
    {
        if (!lives.HasYears && (axes & Axis.Year) != 0)
            throw new InputException($"The structure needs calendar years, but {lives.Provenance.Name} gives only ages. Add birth, entry "
                + "and exit dates.");
        List<string> by = lives.HasYears ? ["age", "year"] : ["age"];
        if ((axes & Axis.Duration) != 0) by.Add("duration");
        by.AddRange(Offset?.Basis.Variables.Where(v => !v.Optional || lives.Find(v.Name) is not null).Select(v => v.Name) ?? []);
        return lives.ToCells(by, execution);
    }

    private void CheckOptions(Structure structure)
    {
        if (Options.Starts is < 1 or > MostStarts)
            throw new InputException($"--starts takes from 1 to {MostStarts}, not {Options.Starts}.");
        if (Options.Method != LeeCarterMethod.Svd) return;
        if (!structure.IsClassic)
            throw new InputException($"SVD fits only the classic structure, age + age*year, and not '{structure}'. Use --method poisson.");
        if (Options.Starts is not null) throw new InputException("--starts does not apply to SVD, which has one solution. Leave it out.");
    }

    private void CheckAxes(Structure structure)
    {
        Check(Axis.Age, "age", Cells.Grid.Ages);
        Check(Axis.Duration, "duration", Cells.Grid.Durations);
        Check(Axis.Year, "year", Cells.Grid.Years);

        void Check(Axis axis, string name, int count)
        {
            if (!structure.Uses(axis) || count > 1) return;
            throw new InputException($"The structure '{structure}' varies by {name}, but {Data.Provenance.Name} has "
                + ((Cells.Axes & axis) == 0 ? $"no {name} column. Add one" : $"exposure in only one {name}. Give more")
                + $", or choose a --structure without {name}.");
        }
    }
}
