using Graunt.Experience;

namespace Graunt.IO.Warehouse;

/// <summary>Lives given by ages, under the rules of <see cref="Records.LivesRows"/> and <see cref="LivesSelection"/>.</summary>
internal sealed class AgedRules : LifeRules
{
    private readonly string entry, onset, start, finish, dies;
    private readonly string? entryYear;

    public AgedRules(Connection connection, TableSchema schema, Query query, bool readsAmounts)
        : base(connection, schema, query, readsAmounts)
    {
        (entry, string given) = (Number("entry_age")!, Number("exit_age")!);
        (string? onsetAge, entryYear) = (Number("onset_age", blanks: true), Number("entry_year"));
        Reject(SaidNothing, "status is blank");
        Reject($"{entry} < 0", "entry age is not an age");
        Reject($"{given} < {entry}", "exit age is before entry age");
        Reject($"{given} > {Lives.OldestAge}", $"exit age is not an age in years up to {Lives.OldestAge}");
        if (onsetAge is not null) Reject($"{onsetAge} < 0 OR {onsetAge} > {entry}", "onset age is not between 0 and entry age");
        if (entryYear is not null) Reject($"{entryYear} < 1000 OR {entryYear} > 9000", "entry_year is not a calendar year");

        string atEntry = query.Let("died_at_entry", $"{SaidDead} AND {given} = {entry}");
        Notes.Add(new RowNote(atEntry, "death-at-entry", "death at the moment of entry. Half a day at risk is counted."));
        if (onsetAge is not null) NoteBlankOnset($"isNaN({onsetAge})");
        onset = onsetAge is null ? entry : $"if(isNaN({onsetAge}), {entry}, {onsetAge})";
        string exit = query.Let("closed", $"{given} + {atEntry} * {Sql.Real(Calendar.HalfDay)}");

        if (Selection.LimitsTime && entryYear is null)
        {
            throw new InputException($"--from, --to and --years need calendar time, but {schema.Name} gives only ages. "
                + "Add birth, entry and exit dates or an entry_year column, or select by --ages.");
        }
        (int first, int after) = Selection.Days();
        string end = query.Let("limit", Sql.Least(Sql.Real(Selection.Ages?.Last + 1 ?? double.PositiveInfinity), AgeOn(after)));
        start = query.Let("start", Sql.Greatest(entry, Selection.Ages is { } ages ? Sql.Real(ages.First) : null, AgeOn(first)));
        finish = query.Let("finish", Sql.Least(exit, end));
        dies = query.Let("dies", $"{SaidDead} AND {exit} <= {end}");
        Inside = $"{finish} > {start}";
    }

    public override YearOfAge SplitByAge(string counted)
    {
        string years = Query.Carry("ages", $"if({counted}, ceil({finish}) - floor({start}), 0.0)");
        string from = Query.Carry("in", start), to = Query.Carry("out", finish);
        string age = Query.Let("age", $"floor({from}) + arrayJoin(range(toUInt64({years})))");
        return new AgedYear(this, age, $"greatest({from} - {age}, 0.0)", $"least({to} - {age}, 1.0)",
            $"greatest({to} - {YearOfAge.Near}, {from}) - {age}", Query.Carry("dead", dies));
    }

    private string? AgeOn(int day) =>
        day == 0 || day > DateOnly.MaxValue.DayNumber ? null : $"{entry} + ({Sql.Real(Calendar.DecimalYear(day))} - {entryYear})";

    private sealed record AgedYear(AgedRules Rules, string Age, string Start, string End, string LastMoment, string Died)
        : YearOfAge(Age, Start, End, LastMoment, Died)
    {
        private readonly Dictionary<string, Clock> clocks = [];

        public override Clock Split(string axis)
        {
            if (clocks.TryGetValue(axis, out Clock? known)) return known;
            string offset = axis == Axes.YearName ? $"{Rules.entryYear} - {Rules.entry}" : $"0 - {Rules.onset}";
            return clocks[axis] = Offset(Rules.Query, axis, Rules.Query.Carry($"{axis}_less_age", offset));
        }

        public override Clock Follow(string axis) => Split(axis);
    }
}
