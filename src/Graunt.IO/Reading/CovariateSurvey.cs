using Graunt.IO.Text;

namespace Graunt.IO.Reading;

/// <summary>Decides whether covariates are numbers or text, so that neither a typing slip nor a code changes what a column is.</summary>
internal static class CovariateSurvey
{
    /// <summary>Settles as text the columns whose first rows are plainly that.</summary>
    public static void Glance(IReadOnlyList<TextTable> tables, List<ColumnPlan> plans)
    {
        foreach ((ColumnPlan plan, Tally tally) in Count(tables, plans, whole: false, Execution.Default.Nested))
        {
            if (tally.Codes > 0 || tally.Words > tally.Numbers) plan.Kind = RoleKind.Text;
        }
    }

    /// <summary>Settles every column from all its rows.</summary>
    public static void Settle(IReadOnlyList<TextTable> tables, List<ColumnPlan> plans, Findings findings, Execution execution)
    {
        foreach ((ColumnPlan plan, Tally tally) in Count(tables, plans, whole: true, execution))
        {
            plan.Kind = tally.Codes == 0 && (tally.Words == 0 || tally.LooksMeasured) ? RoleKind.Number : RoleKind.Text;
            if (plan.Kind == RoleKind.Text && tally.Codes == 0 && tally.Numbers > tally.Words)
            {
                findings.Warn(new Warning("numbers-and-text", $"{plan.Name} is mostly numbers, but {tally.FirstWord} is not one, "
                    + "so the column is read as a factor. If that is a slip, correct it."));
            }
        }
    }

    private static List<(ColumnPlan, Tally)> Count(IReadOnlyList<TextTable> tables, List<ColumnPlan> plans, bool whole, Execution execution)
    {
        const int GlanceRows = 200;
        List<(ColumnPlan Plan, Tally Tally)> open = [.. plans.Where(plan => plan.Kind == RoleKind.Any).Select(plan => (plan, new Tally()))];
        for (int file = 0; file < tables.Count && open.Count > 0; file++)
        {
            foreach ((Block block, long firstLine) in tables[file].Blocks())
            {
                int rows = whole ? block.Count : Math.Min(block.Count, GlanceRows);
                execution.For(open.Count, i => open[i].Tally.Add(tables[file], block, firstLine, open[i].Plan.Columns[file], rows));
                if (!whole) break;
            }
        }
        return open;
    }

    private sealed class Tally
    {
        private const int ManyValues = 30;

        private readonly HashSet<long> distinct = [];
        private bool fractions, lengthsDiffer;
        private int length;

        public long Numbers { get; private set; }

        public long Words { get; private set; }

        public long Codes { get; private set; }

        public string? FirstWord { get; private set; }

        /// <summary>
        /// Whether the words are slips among measurements. A few whole numbers, or codes of one length such as 75 and 2A, are levels.
        /// </summary>
        public bool LooksMeasured => Numbers >= 3 * Words && (fractions || (distinct.Count >= ManyValues && lengthsDiffer));

        /// <summary>Counts a column's cells in the first rows of a block, if the file has the column.</summary>
        public void Add(TextTable table, Block block, long firstLine, int column, int rows)
        {
            for (int row = 0; column >= 0 && row < rows; row++)
            {
                // A row with too many cells is invalid anyway, and its cells are in the wrong columns.
                if (block.Width(row) > table.MostCells || Add(Cell.Trim(block[row, column]))) continue;
                FirstWord ??= $"'{Cell.Shorten(Cell.Text(block[row, column]))}' ({table.Name}, line {firstLine + block.Line(row)})";
            }
        }

        // Counts a cell; false if it is a word.
        private bool Add(ReadOnlySpan<byte> cell)
        {
            NumberForm form = NumberText.Read(cell, out double value, out _);
            if (form == NumberForm.Blank) return true;
            lengthsDiffer |= length > 0 && cell.Length != length;
            length = cell.Length;
            if (form == NumberForm.None) Words++;
            else if (NumberText.IsCode(cell)) Codes++;
            else Numbers++;
            fractions |= form is NumberForm.Point or NumberForm.Comma or NumberForm.Either;
            if (form == NumberForm.Whole && distinct.Count < ManyValues) distinct.Add((long)value);
            return form != NumberForm.None;
        }
    }
}
