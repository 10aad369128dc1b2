using Graunt.IO.Text;

namespace Graunt.IO.Reading;

/// <summary>Decides whether covariates are numbers or text, so that neither a typing slip nor a code changes what a column is.</summary>
internal static class CovariateSurvey
{
    /// <summary>Settles as text the columns whose first rows are plainly that.</summary>
    public static void Glance(IReadOnlyList<TextTable> tables, List<ColumnPlan> plans)
    {
        foreach ((ColumnPlan plan, Tally tally) in Count(tables, plans, whole: false, Execution.Default))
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
                execution.Cancellation.ThrowIfCancellationRequested();
                foreach ((ColumnPlan plan, Tally tally) in open)
                {
                    for (int row = 0; plan.Columns[file] >= 0 && row < (whole ? block.Count : Math.Min(block.Count, GlanceRows)); row++)
                    {
                        // A row with too many cells is invalid anyway, and its cells are in the wrong columns.
                        if (block.Width(row) > tables[file].MostCells) continue;
                        ReadOnlySpan<byte> cell = Cell.Trim(block[row, plan.Columns[file]]);
                        if (!tally.Add(cell)) tally.FirstWord ??= $"'{Cell.Shorten(Cell.Text(cell))}' ({tables[file].Name}, line {firstLine + block.Line(row)})";
                    }
                }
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

        public string? FirstWord { get; set; }

        /// <summary>Whether the words are slips among measurements. A few whole numbers, or codes of one length such as 75 and 2A, are levels.</summary>
        public bool LooksMeasured => Numbers >= 3 * Words && (fractions || (distinct.Count >= ManyValues && lengthsDiffer));

        /// <summary>Counts a cell; false if it is a word.</summary>
        public bool Add(ReadOnlySpan<byte> cell)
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
