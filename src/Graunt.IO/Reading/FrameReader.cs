using System.Collections.Concurrent;
using Graunt.IO.Text;

namespace Graunt.IO.Reading;

/// <summary>One reading of some files: blocks are parsed on all cores, and put together in the order of the files.</summary>
internal sealed class FrameReader
{
    /// <summary>Blocks in a batch. It is fixed, so that batches are the same on any number of threads.</summary>
    private const int BatchBlocks = 32;

    private readonly List<ColumnPlan> plans;
    private readonly Execution execution;
    private readonly long[] rowsRead;
    private readonly bool listsInvalid;
    private List<ChunkParser> parsers = [];

    /// <summary>
    /// With <paramref name="listsInvalid"/>, invalid rows are neither refused nor summed up, but all kept in <see cref="Findings"/>.
    /// </summary>
    public FrameReader(List<TextTable> tables, ReadOptions options, Execution execution, bool listsInvalid = false)
    {
        (Tables, Options, this.execution, this.listsInvalid) = (tables, options, execution, listsInvalid);
        rowsRead = new long[tables.Count];
        Findings = NewFindings();
        plans = ColumnPlan.For(tables, options);
        Statuses = new Statuses(options, plans.Where(plan => plan.Kind == RoleKind.Status)
            .SelectMany(plan => tables.Select((table, file) => plan.Columns[file] < 0 ? null : table.Map.Headers[plan.Columns[file]]))
            .OfType<string>());
        CovariateSurvey.Glance(tables, plans);
    }

    public List<TextTable> Tables { get; }

    /// <summary>The layout of the first file.</summary>
    public Layout Layout => Tables[0].Map.Layout;

    public ReadOptions Options { get; }

    public Findings Findings { get; private set; }

    public Statuses Statuses { get; }

    /// <summary>Whether the reading is bound to end in the refusal of invalid rows.</summary>
    public bool WillRefuse => Findings.InvalidCount > 0 && !Options.SkipInvalid && !listsInvalid;

    /// <summary>A reader of files that all have the same one of some layouts.</summary>
    public static FrameReader Open(IEnumerable<string> paths, IReadOnlyList<Layout> layouts, ReadOptions? options, Execution? execution)
    {
        (options, execution) = (options ?? ReadOptions.Default, execution ?? Execution.Default);
        if (options.Deduplicate.Count > 0)
            throw new InputException($"--deduplicate applies to lives, not to {layouts[0].What}. Leave it out.");
        List<TextTable> tables = Inputs.Tables(Inputs.Open(paths, options, execution), layouts, options);
        return tables.Find(table => table.Map.Layout != tables[0].Map.Layout) is { } other
            ? throw Unlike(tables[0], other)
            : new FrameReader(tables, options, execution);
    }

    public static InputException Unlike(TextTable first, TextTable other) =>
        new($"{first.Name} holds {first.Map.Layout.What} and {other.Name} holds {other.Map.Layout.What}, with other columns. "
            + "Give files of one kind.");

    public Frame ReadAll()
    {
        var builder = new FrameBuilder(plans, (int)Math.Min(Tables.Sum(table => table.LikelyRows()), Limits.Cells / plans.Count));
        foreach (Batch batch in Parse())
        {
            if (Array.Exists(batch.Chunks, chunk => chunk.MetText))
            {
                Findings = NewFindings();
                CovariateSurvey.Settle(Tables, plans, Findings, execution);
                return ReadAll();
            }
            if (rowsRead.Sum() * plans.Count > Limits.Cells)
            {
                throw new InputException(
                    $"{Tables[0].Name} has more than {Words.Count(Limits.Cells)} cells, the limit for data held in memory. "
                    + "Sum it up with 'graunt expose', which streams, and work from the cells.");
            }
            builder.Append(batch.Chunks, execution);
        }
        return builder.Build(this, Describe(), isLast: true, execution);
    }

    /// <summary>The rows in batches of bounded size, some perhaps empty. A covariate has the same kind and spellings in all.</summary>
    public IEnumerable<Frame> ReadBatches()
    {
        CovariateSurvey.Settle(Tables, plans, Findings, execution);
        foreach (Batch batch in Parse())
        {
            var builder = new FrameBuilder(plans, batch.Chunks.Sum(chunk => chunk.Count));
            builder.Append(batch.Chunks, execution);
            yield return builder.Build(this, Describe(), batch.IsLast, execution);
        }
    }

    /// <summary>The warnings of the whole reading, unless it is refused.</summary>
    public List<Warning> Finish()
    {
        long rows = rowsRead.Sum();
        if (rows == 0) throw new InputException($"{Words.List(Tables.Select(table => table.Name))}: there are no rows below the header.");
        if (WillRefuse || (Findings.InvalidCount == rows && !listsInvalid)) throw Findings.Refusal(rows);
        foreach (Warning warning in parsers.SelectMany(parser => parser.Warnings()).Concat(Statuses.Warnings())) Findings.Warn(warning);
        foreach (ColumnPlan plan in plans)
        {
            if (plan.Kind == RoleKind.Text && plan.Levels.Merges() is { Count: > 0 } merges)
            {
                Findings.Warn(new Warning("levels-merged",
                    $"Spellings of {plan.Name} that differ only in case or spaces are merged: {Words.List(merges, most: 6)}."));
            }
        }
        return Findings.Warnings(rows);
    }

    private Findings NewFindings() => new(Tables.ConvertAll(table => table.Name), listsInvalid);

    private InputFile[] Describe() =>
        [.. Tables.Select((table, input) => table.Document.Source.Describe(rowsRead[input], table.Map.Describe()))];

    // A batch's chunks are good only until the next is asked for.
    private IEnumerable<Batch> Parse()
    {
        Array.Clear(rowsRead);
        parsers = [.. Tables.Select((table, input) => new ChunkParser(table, input, plans, Options))];
        var spare = new ConcurrentStack<Block>();
        var chunks = new Chunk[BatchBlocks];
        long total = Tables.Sum(table => table.Document.Length), done = 0;
        for (int input = 0; input < Tables.Count; input++)
        {
            using BlockReader reader = Tables[input].Open();
            long line = Tables[input].FirstLine;
            Execution threads = Tables[input].Document.Length > BlockReader.BlockBytes ? execution : execution.Nested;
            while (!reader.Ended)
            {
                Chunk[] filled = ParseBatch(reader, parsers[input], chunks, spare, threads);
                foreach (Chunk chunk in filled) line = Record(chunk, line);
                bool isLast = reader.Ended && input == Tables.Count - 1;
                execution.Report("Reading", isLast ? total : Math.Min(done + reader.Position, total), total);
                yield return new Batch(filled, isLast);
            }
            done += Tables[input].Document.Length;
        }
    }

    private Chunk[] ParseBatch(BlockReader reader, ChunkParser parser, Chunk[] chunks, ConcurrentStack<Block> spare, Execution threads)
    {
        int filled = 0;
        threads.For(BatchBlocks, _ =>
        {
            Block block = spare.TryPop(out Block? used) ? used : new Block();
            int place;
            lock (chunks) place = reader.Fill(block) ? filled++ : -1;
            if (place >= 0) parser.Parse(block, chunks[place] ??= new Chunk(plans.Count));
            spare.Push(block);
        });
        return chunks[..filled];
    }

    // Gives a chunk's rows their lines in the file, and returns the line after them.
    private long Record(Chunk chunk, long line)
    {
        if (chunk.Damage is { } damage) throw new InputException($"{Tables[chunk.Input].Name}, line {line + damage.Line}: {damage.Cause}.");
        foreach (Finding row in chunk.Invalid) Findings.Reject(row with { Line = line + row.Line });
        foreach ((string code, Finding note) in chunk.Notes) Findings.Note(code, note with { Line = line + note.Line });
        for (int i = 0; i < chunk.Runs.Count; i++) chunk.Runs[i] = chunk.Runs[i] with { FirstLine = line + chunk.Runs[i].FirstLine };
        rowsRead[chunk.Input] += chunk.Count + chunk.Invalid.Count;
        return line + chunk.Lines;
    }

    private sealed record Batch(Chunk[] Chunks, bool IsLast);
}
