namespace Graunt.IO.Tables;

/// <summary>Interprets the tables of an XTbML or SOA CSV file by their declared axes.</summary>
internal sealed class SoaTables(SoaFile file)
{
    private static readonly string[] OtherContents =
        ["Termination", "Lapse", "Incidence", "Recovery", "Remarriage", "Factor", "Cost", "Persistency"];

    public List<Warning> Warnings { get; } = [];

    public RateTable Table()
    {
        if (file.IsScale)
        {
            throw new InputException($"{file.File} is an improvement scale ({file.Name}), not a table of mortality. "
                + "Apply it to a base table.");
        }
        if (OtherContents.Any(word => file.ContentType.Contains(word, StringComparison.OrdinalIgnoreCase)))
        {
            Warnings.Add(new Warning("not-mortality",
                $"{file.File} says that it holds '{file.ContentType}'. Its values are used as probabilities of death."));
        }
        List<SoaPart> parts = file.Parts.ConvertAll(AgeFirst);
        return new RateTable(file.Name, parts switch
        {
            [{ Axes: [_] } aggregate] => ByAge(aggregate),
            [{ Axes: [_, { IsYear: true }] } grid] => [.. grid.Values.Select(v => Entry(v.First, null, v.Second, v.Value))],
            [{ Axes: [_, { IsDuration: true }] } select] =>
                Select(select, byAttainedAge: select.Axes[0].Name.StartsWith("Attained", StringComparison.OrdinalIgnoreCase)),
            [{ Axes: [_, { IsDuration: true }] } select, { } ultimate] when IsUltimate(ultimate) =>
                [.. Select(select, IsByAttainedAge(select, ultimate)), .. ByAge(ultimate)],
            _ => throw Unusable(),
        });
    }

    public ImprovementScale Scale()
    {
        if (!file.IsScale)
        {
            throw new InputException($"{file.File} holds '{file.ContentType}' ({file.Name}), not an improvement scale. "
                + "Give a projection scale.");
        }
        if (file.Parts.ConvertAll(AgeFirst) is not [{ Axes: [_] or [_, { IsYear: true }] } part]) throw Unusable();
        return Scales.From(file.Name, part.Values.ConvertAll(v => (v.First, part.Axes.Count == 1 ? (int?)null : v.Second, v.Value)));
    }

    private static bool IsUltimate(SoaPart part) =>
        part.Axes is [_] || (part.Axes is [_, { IsDuration: true } axis] && axis.First == axis.Last);

    // Puts age on the first axis, undoes any scaling, and checks that the values fill the axes.
    private SoaPart AgeFirst(SoaPart part)
    {
        if (part.Axes is [{ IsAge: false } other, { IsAge: true } age])
            part = part with { Axes = [age, other], Values = part.Values.ConvertAll(v => (v.Second, v.First, v.Value)) };
        if (part.Axes is not ([{ IsAge: true }] or [{ IsAge: true }, { IsYear: true } or { IsDuration: true }])
            || part.Axes.Exists(axis => axis.Step > 1))
            throw Unusable();
        if (part.Values.Count == 0) throw new InputException($"{file.File} has a table without values. Download it again.");
        (int first, int last) = (part.Values.Min(v => v.First), part.Values.Max(v => v.First));
        if (last < part.Axes[0].Last || first > part.Axes[0].First)
        {
            Warnings.Add(new Warning("table-incomplete",
                $"{file.File} declares ages {part.Axes[0].First} to {part.Axes[0].Last} but has values for "
                + $"{first} to {last}. Check that it is whole."));
        }
        if (part.Scaling == 0) return part;
        return part.Scaling is > 0 and <= 12 && part.Values.Exists(v => Math.Abs(v.Value) > 1)
            ? part with { Values = part.Values.ConvertAll(v => v with { Value = v.Value / Math.Pow(10, part.Scaling) }) }
            : throw new InputException($"{file.File} has a scaling factor of {part.Scaling}, but its values do not look scaled. "
                + "Set it to 0 if they are not.");
    }

    private List<TableEntry> ByAge(SoaPart part) => part.Values.ConvertAll(v => Entry(v.First, null, null, v.Value));

    private List<TableEntry> Select(SoaPart part, bool byAttainedAge)
    {
        int origin = part.Axes[1].First;
        if (origin is not (0 or 1))
            throw new InputException($"{file.File} has durations from {origin}, so its first years are missing. Give a whole table.");
        return part.Values.ConvertAll(v => Entry(v.First + (byAttainedAge ? 0 : v.Second - origin), v.Second - origin, null, v.Value));
    }

    // British tables are printed with a row for each attained age, and the ultimate rates as the last column of durations. A file copied
    // from one keeps that duration on its ultimate part, and no adult select rate exceeds the ultimate rate in its own row.
    private bool IsByAttainedAge(SoaPart select, SoaPart ultimate)
    {
        if (select.Axes[0].Name.StartsWith("Attained", StringComparison.OrdinalIgnoreCase)) return true;
        if (ultimate.Axes.Count == 1) return false;
        ILookup<int, double> ultimateAt = ultimate.Values.ToLookup(v => v.First, v => v.Value);
        bool attained = select.Values.TrueForAll(v => v.First < 40 || ultimateAt[v.First].All(qx => v.Value <= qx));
        Warnings.Add(new Warning("select-layout",
            $"{file.File} does not say how its select rates are laid out. From their size, each row is read as "
            + $"{(attained ? "an attained age" : "an age at selection")}. Ultimate rates are not affected."));
        return attained;
    }

    private TableEntry Entry(int age, int? duration, int? year, double qx) => qx is >= 0 and <= 1
        ? new TableEntry(age, duration, year, TableEntry.Force(qx))
        : throw new InputException($"{file.File} has {Words.Exact(qx)} at age {age}, which is not a probability of death. "
            + "Give a table of qx.");

    private InputException Unusable()
    {
        IEnumerable<string> shapes = file.Parts.Select(part => "by " + Words.List(part.Axes.Select(axis =>
            Text.Cell.Shorten(axis.Name) + (axis.Step > 1 ? $" in steps of {axis.Step}" : "")))).Distinct();
        string held = string.Join(", ", shapes.Take(4).Prepend(Words.Count(file.Parts.Count, "table")));
        return new InputException($"{file.File} holds {held}. Graunt reads one table by single years of age, alone or by calendar year, "
            + "or a select table in years with its ultimate table. Put the rates needed in a CSV with age, duration and qx.");
    }
}
