using System.Runtime.CompilerServices;
using System.Text.Unicode;
using Graunt.IO.Text;

namespace Graunt.IO.Reading;

/// <summary>Turns the blocks of one file into columns. Several threads may parse blocks at once.</summary>
internal sealed class ChunkParser(TextTable table, int input, List<ColumnPlan> plans, ReadOptions options)
{
    private readonly DateReader dates = new(table, options);
    private readonly NumberReader numbers = new(table, options);
    private bool metLegacyText;

    public void Parse(Block block, Chunk chunk)
    {
        block.Split(table.Dialect);
        chunk.Start(input, block.Lines);
        var work = new Work(block, chunk);
        if (block.Damage is var (line, cause)) chunk.Damage = new Finding(input, line, cause);
        CheckWidths(work);
        if (chunk.Damage is not null) return;
        for (int i = 0; i < plans.Count; i++)
        {
            ColumnPlan plan = plans[i];
            if (plan.Columns[input] < 0) continue;
            if (plan.IsNumeric) Numbers(work, plan, chunk.Column<double>(i, block.Count));
            else if (plan.Kind == RoleKind.Date) Dates(work, plan, chunk.Column<int>(i, block.Count));
            else Texts(work, plan, i);
        }
        DropInvalid(work);
    }

    public IEnumerable<Warning> Warnings()
    {
        List<Warning> warnings = [.. dates.Warnings(), .. numbers.Warnings()];
        if (metLegacyText)
        {
            warnings.Add(new Warning("assumed-encoding",
                $"{table.Name} is not UTF-8, and is read as Windows-1252. "
                    + "If accented letters look wrong, name its encoding with --encoding."));
        }
        return warnings;
    }

    private void CheckWidths(Work work)
    {
        const int MostPaddedCells = 4_000_000;
        Block block = work.Block;
        if (block.HasOnlyWidth(table.Width) && block.LongQuotes.Count == 0) return;
        int named = Array.FindLastIndex(table.Map.Headers, header => header.Length > 0) + 1;
        long padded = 0;
        for (int row = 0; row < block.Count; row++)
        {
            int width = block.Width(row);
            padded += Math.Max(plans.Count - width, 0);
            if (width == table.Width || table.Document.IsTyped) continue;
            if (width > table.MostCells || HasCellsPastHeaders(block, row))
            {
                work.Reject(row, $"the row has {width} cells and the header has {table.Width} "
                    + "(a cell with the separator in it needs quotes)");
            }
            else if (width < named)
                work.Note(block.Line(row), "short-rows", "the row has fewer cells than the header. Its last columns are taken as blank.");
        }
        if (padded > MostPaddedCells)
            work.Chunk.Damage ??= new Finding(input, 0, "the rows from here on lack most of the header's columns. Check the file");
        foreach ((int line, int delimiters) in block.LongQuotes)
        {
            if (delimiters >= table.Width - 1)
            {
                work.Note(line, "quoted-rows",
                    "a quoted cell runs over several lines that look like rows. If they are, remove the quotation marks.");
            }
        }
    }

    private bool HasCellsPastHeaders(Block block, int row)
    {
        for (int column = table.Width; column < block.Width(row); column++)
        {
            if (!Cell.Trim(block[row, column]).IsEmpty) return true;
        }
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Dates(Work work, ColumnPlan plan, Span<int> days)
    {
        Block block = work.Block;
        int column = plan.Columns[input];
        int[] monthStarts = IsoDate.MonthStarts;
        for (int row = 0; row < days.Length; row++)
        {
            int day = IsoDate.Read(block[row, column], monthStarts);
            days[row] = day >= 0 ? day : OtherDate(work, plan, row);
        }
    }

    private int OtherDate(Work work, ColumnPlan plan, int row)
    {
        if (work.Causes?[row] is not null) return Frame.NoDate;
        ReadOnlySpan<byte> cell = Cell.Trim(work.Block[row, plan.Columns[input]]);
        int day = cell.IsEmpty ? Frame.NoDate : dates.Read(cell, plan.Columns[input]);
        if (day == Frame.NoDate) RejectBlank(work, plan, row);
        else if (day < 0) work.Reject(row, $"{plan.Name} '{Cell.Shorten(Cell.Text(cell))}' is not a date{dates.Hint(cell)}");
        return day;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Numbers(Work work, ColumnPlan plan, Span<double> values)
    {
        Block block = work.Block;
        int column = plan.Columns[input];
        bool small = plan.Role?.Small == true, onTrial = plan.Kind == RoleKind.Any;
        NumberForm forms = NumberForm.None;
        for (int row = 0; row < values.Length; row++)
        {
            ReadOnlySpan<byte> cell = Cell.Trim(block[row, column]);
            values[row] = numbers.Read(cell, column, small, out NumberForm form);
            forms |= form;
            if (form == NumberForm.Blank) RejectBlank(work, plan, row);
            else if (onTrial && (form == NumberForm.None || NumberText.IsCode(cell))) work.Chunk.MetText = true;
            else if (form == NumberForm.None) values[row] = OtherNumber(work, plan, row, cell);
        }
        numbers.Met(column, forms);
    }

    private double OtherNumber(Work work, ColumnPlan plan, int row, ReadOnlySpan<byte> cell)
    {
        // The open last age of a table, as in 110+.
        if (plan.Name == "age" && cell is [.. var age, (byte)'+'] && NumberText.Read(age, out double open, out _) == NumberForm.Whole)
        {
            if (open < 100 && table.Map.Column("exposure") >= 0)
                work.Note(work.Block.Line(row), "open-age", "an open age group is taken as its first year of age. --ages leaves it out.");
            return open;
        }
        if (plan.Role?.Name is "deaths" or "exposure" or "amount" && NumberText.IsDash(cell))
        {
            work.Note(work.Block.Line(row), "dash-as-zero", $"{plan.Name} is a dash, and is taken as 0.");
            return 0;
        }
        if (plan.Asked || plan.Role is { Kind: RoleKind.Number })
            work.Reject(row, $"{plan.Name} '{Cell.Shorten(Cell.Text(cell))}' is not a number");
        else if (work.Causes?[row] is null)
        {
            work.Note(work.Block.Line(row), "not-a-number",
                $"{plan.Name} is not a number, as it is in the other rows, and is taken as blank.");
        }
        return double.NaN;
    }

    private void Texts(Work work, ColumnPlan plan, int index)
    {
        var spelt = new SpellingTable(work.Block, plan.Columns[input]);
        Span<int> codes = work.Chunk.Column<int>(index, work.Block.Count);
        spelt.Encode(codes);
        var uses = new int[spelt.Count];
        var spellings = new string[spelt.Count];
        for (int code = 0; code < spelt.Count; code++)
        {
            (spellings[code], uses[code]) = (Cell.Spelling(spelt[code]), spelt.Uses(code));
            if (plan.Kind != RoleKind.Status && !Utf8.IsValid(spelt[code])) metLegacyText = true;
        }
        (work.Chunk.Spellings[index], work.Chunk.Uses[index]) = (spellings, uses);
        if (plan.Role is not { Blanks: false }) return;
        bool[] blank = Array.ConvertAll(spellings, spelling => Cell.IsBlank(Cell.Tidy(spelling)));
        for (int row = Array.IndexOf(blank, true) < 0 ? codes.Length : 0; row < codes.Length; row++)
        {
            if (blank[codes[row]]) RejectBlank(work, plan, row);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void RejectBlank(Work work, ColumnPlan plan, int row)
    {
        if (plan.Role is { Blanks: false }) work.Reject(row, $"{plan.Name} is blank");
    }

    private void DropInvalid(Work work)
    {
        (Block block, Chunk chunk, string?[]? causes) = (work.Block, work.Chunk, work.Causes);
        if (causes is null && block.Count == block.Lines)
        {
            chunk.Runs.Add(new LineRun(0, input, 0));
            chunk.Count = block.Count;
            return;
        }
        int[] kept = Rows.Where(block.Count, row => causes?[row] is null);
        for (int i = 0; i < kept.Length; i++)
        {
            if (i == 0 || block.Line(kept[i]) != block.Line(kept[i - 1]) + 1) chunk.Runs.Add(new LineRun(i, input, block.Line(kept[i])));
        }
        chunk.Count = kept.Length;
        if (causes is null) return;
        for (int row = 0; row < block.Count; row++)
        {
            if (causes[row] is not { } cause) continue;
            bool header = block.Width(row) == table.Width && block.Texts(row).AsSpan().SequenceEqual(table.Map.Headers);
            if (header) work.Note(block.Line(row), "repeated-header", "the header is repeated, and is passed over.");
            else chunk.Invalid.Add(new Finding(input, block.Line(row), cause));
        }
        for (int i = 0; i < plans.Count; i++)
        {
            if (plans[i].Columns[input] < 0) continue;
            if (plans[i].IsNumeric) chunk.Keep<double>(i, kept);
            else chunk.Keep<int>(i, kept);
        }
    }

    private sealed record Work(Block Block, Chunk Chunk)
    {
        /// <summary>Each row's first fault; null while there are none.</summary>
        public string?[]? Causes { get; private set; }

        public void Reject(int row, string cause) => (Causes ??= new string[Block.Count])[row] ??= cause;

        public void Note(int line, string code, string remark) => Chunk.Notes.Add((code, new Finding(Chunk.Input, line, remark)));
    }
}
