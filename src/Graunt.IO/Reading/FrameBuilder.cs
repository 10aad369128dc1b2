namespace Graunt.IO.Reading;

/// <summary>Gathers chunks into a frame, each column on a thread of its own.</summary>
internal sealed class FrameBuilder(List<ColumnPlan> plans, int expectedRows)
{
    private readonly ColumnBuilder[] columns = [.. plans.Select((plan, index) => new ColumnBuilder(plan, index, expectedRows))];
    private readonly List<LineRun> runs = [];
    private int count;

    public void Append(Chunk[] chunks, Execution execution)
    {
        foreach (Chunk chunk in chunks)
        {
            foreach (LineRun run in chunk.Runs) runs.Add(run with { FirstRow = count + run.FirstRow });
            count += chunk.Count;
        }
        Threads(execution).For(columns.Length, i => Array.ForEach(chunks, columns[i].Append));
    }

    public Frame Build(FrameReader reader, InputFile[] inputs, bool isLast, Execution execution)
    {
        var built = new object[columns.Length];
        Threads(execution).For(columns.Length, i => built[i] = columns[i].Build());
        var roles = new Dictionary<string, object>();
        var covariates = new List<Covariate>();
        for (int i = 0; i < plans.Count; i++)
        {
            if (plans[i].Role is { } role) roles[role.Name] = built[i];
            foreach (string name in plans[i].CovariateNames) covariates.Add(ColumnBuilder.Renamed((Covariate)built[i], name));
        }
        return new Frame(reader, count, roles, covariates, new Provenance(inputs, runs, [])) { IsLast = isLast };
    }

    private Execution Threads(Execution execution) => count > Execution.BlockSize ? execution : execution.Nested;
}
