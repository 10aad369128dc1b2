using System.Runtime.CompilerServices;
using Graunt.IO.Text;

namespace Graunt.IO.Reading;

/// <summary>
/// Reads the numbers of one file. The mark in 1,234 is settled by the options, else by its column, else by the whole file, else by what
/// the column holds, else refused.
/// </summary>
internal sealed class NumberReader
{
    private readonly TextTable table;
    private readonly DecimalMark? given;
    private readonly Lazy<DecimalMark>?[] marks;
    private readonly NumberForm[] met;
    private readonly Warning?[] assumed;

    public NumberReader(TextTable table, ReadOptions options)
    {
        (this.table, given) = (table, options.DecimalMark);
        marks = new Lazy<DecimalMark>[table.Width];
        met = new NumberForm[table.Width];
        assumed = new Warning?[table.Width];
    }

    /// <summary>
    /// The number in a trimmed cell, or NaN. The form is <see cref="NumberForm.None"/> if it is neither a number nor blank.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Read(ReadOnlySpan<byte> cell, int column, bool small, out NumberForm form)
    {
        form = NumberText.Read(cell, out double withPoint, out double withComma);
        if (given is not null)
        {
            double value = given == DecimalMark.Point ? withPoint : withComma;
            if (form != NumberForm.Blank) form = double.IsNaN(value) ? NumberForm.None : NumberForm.Whole;
            return value;
        }
        if (form == NumberForm.Either && small) form = Math.Abs(withPoint) < Math.Abs(withComma) ? NumberForm.Point : NumberForm.Comma;
        return form == NumberForm.Comma || (form == NumberForm.Either && Mark(column) == DecimalMark.Comma) ? withComma : withPoint;
    }

    /// <summary>Records the forms met in part of a column.</summary>
    public void Met(int column, NumberForm forms)
    {
        lock (met) met[column] |= forms;
    }

    /// <summary>Refuses a column whose later rows contradict the mark chosen from its earlier ones.</summary>
    public IEnumerable<Warning> Warnings()
    {
        for (int column = 0; column < met.Length; column++)
        {
            bool both = met[column].HasFlag(NumberForm.Point | NumberForm.Comma);
            if (met[column].HasFlag(NumberForm.Either)
                && met[column].HasFlag(Mark(column) == DecimalMark.Point ? NumberForm.Comma : NumberForm.Point))
                throw new InputException($"{Mixed(column)}, so a number such as 1,234 cannot be read. "
                    + "Use one mark, or pass --decimal point or --decimal comma.");
            if (assumed[column] is { } assumption) yield return assumption;
            if (both) yield return new Warning("mixed-decimal-marks", $"{Mixed(column)}. Each is read as a decimal mark.");
        }
    }

    private string Mixed(int column) => $"{table.Name} has both decimal points and decimal commas in {table.Map.Headers[column]}";

    private DecimalMark Mark(int column) => (marks[column] ?? StartSurvey(column)).Value;

    private Lazy<DecimalMark> StartSurvey(int column)
    {
        Interlocked.CompareExchange(ref marks[column], new Lazy<DecimalMark>(() => Survey(column)), null);
        return marks[column]!;
    }

    private DecimalMark Survey(int column)
    {
        const NumberForm Marks = NumberForm.Point | NumberForm.Comma;
        var forms = new NumberForm[table.Width];
        var textual = new bool[table.Width];
        string? example = null;
        bool onlyPoints = true, onlyCommas = true, endsInZero = false;
        double largestWhole = 0;
        foreach ((Block block, long firstLine) in table.Blocks())
        {
            for (int row = 0; row < block.Count; row++)
            {
                ReadOnlySpan<byte> cell = Cell.Trim(block[row, column]);
                NumberForm form = NumberText.Read(cell, out double whole, out _);
                if (form == NumberForm.Whole) largestWhole = Math.Max(largestWhole, Math.Abs(whole));
                if (form is NumberForm.Point or NumberForm.Comma) return form == NumberForm.Point ? DecimalMark.Point : DecimalMark.Comma;
                if (form != NumberForm.Either) continue;
                example ??= $"line {firstLine + block.Line(row)}: {table.Map.Headers[column]} '{Cell.Text(cell)}'";
                onlyPoints &= cell.Contains((byte)'.');
                onlyCommas &= cell.Contains((byte)',');
                endsInZero |= cell[cell.LastIndexOfAnyInRange((byte)'0', (byte)'9')] == '0';
            }
            for (int other = 0; other < table.Width; other++) forms[other] |= Forms(block, other, ref textual[other]);
        }
        NumberForm file = forms.Where((_, other) => !textual[other]).Aggregate(NumberForm.None, (all, form) => all | form) & Marks;
        // Programs that write decimal commas separate their cells with something else.
        if (file == NumberForm.Point || (file == NumberForm.None && onlyPoints && table.Dialect.Delimiter == ',')) return DecimalMark.Point;
        if (file == NumberForm.Comma) return DecimalMark.Comma;
        // Money and survivors do not come with three decimals, and no format of decimals writes both 1,200 and 850.
        bool thousands = table.Map.RoleOf(column)?.Name is "amount" or "lx" || (endsInZero && largestWhole > 0);
        if (file != NumberForm.None || onlyPoints == onlyCommas || largestWhole >= 1000 || !thousands)
        {
            throw new InputException($"{table.Name}, {example} could have a decimal mark or a "
                + "thousands separator, and no number in the file settles it. Pass --decimal point or --decimal comma.");
        }
        assumed[column] = new Warning("assumed-thousands", $"{table.Name}, {example} and others like it are read as thousands. "
            + $"If the mark is a decimal one, pass --decimal {(onlyPoints ? "point" : "comma")}.");
        return onlyPoints ? DecimalMark.Comma : DecimalMark.Point;
    }

    private NumberForm Forms(Block block, int column, ref bool textual)
    {
        Role? role = table.Map.RoleOf(column);
        textual |= role is { Kind: not RoleKind.Number };
        NumberForm forms = NumberForm.None;
        for (int row = 0; row < block.Count && !textual; row++)
        {
            NumberForm form = NumberText.Read(Cell.Trim(block[row, column]), out double withPoint, out double withComma);
            if (form == NumberForm.Either && role is { Small: true })
                form = Math.Abs(withPoint) < Math.Abs(withComma) ? NumberForm.Point : NumberForm.Comma;
            textual = form == NumberForm.None && role is null;
            forms |= form;
        }
        return forms;
    }
}
