using Graunt.Experience;

namespace Graunt.IO.Warehouse;

/// <summary>Lives given by dates, under the rules of <see cref="Records.LivesRows"/> and <see cref="LivesSelection"/>.</summary>
internal sealed class DatedRules : LifeRules
{
    private const int LongestLife = (int)(Lives.OldestAge * 365.25);

    private readonly string? yearFirst;
    private readonly SqlAnniversaries birthdays;
    private readonly string onset, start, finish, dies;

    public DatedRules(Connection connection, TableSchema schema, Query query, bool readsAmounts)
        : base(connection, schema, query, readsAmounts)
    {
        DateColumns.Check(connection, schema);
        yearFirst = DateColumns.YearFirst(schema);
        string birth = Day("birth")!, entry = Day("entry")!;
        string? given = Day("onset", blanks: true);
        (string exit, string died) = Exit(entry);
        onset = given is null ? entry : query.Let("origin", $"if({given} = {SqlCalendar.Blank}, {entry}, {given})");
        Reject($"{entry} < {birth}", "entry is before birth");
        Reject($"{exit} < {entry}", "exit is before entry");
        if (given is not null)
        {
            NoteBlankOnset($"{given} = {SqlCalendar.Blank}");
            Reject($"{onset} > {entry}", "onset is after entry");
            Reject($"{given} < {birth}", "onset is before birth");
        }
        Reject($"{exit} - {birth} > {LongestLife}", $"exit is more than {Lives.OldestAge} years after birth");

        birthdays = SqlAnniversaries.Of(query, "birth", birth);
        (int first, int after) = Selection.Days();
        string? end = after == int.MaxValue && Selection.Ages is null
            ? null
            : query.Let("limit", Sql.Least(after == int.MaxValue ? null : Fixed(after), Birthday(Selection.Ages?.Last + 1)));
        start = query.Let("start", Sql.Greatest(entry, first == 0 ? null : Fixed(first), Birthday(Selection.Ages?.First)));
        finish = query.Let("finish", Sql.Least(exit, end));
        dies = query.Let("dies", Sql.All(died, end is null ? null : $"{exit} < {end}"));
        Inside = $"{finish} + {dies} > {start}";
    }

    public override YearOfAge SplitByAge(string counted)
    {
        SqlAnniversaries born = birthdays.Carried(Query, "born");
        string first = Query.Let("first_march", birthdays.LastBy(start));
        string years = Query.Carry("ages", $"if({counted}, {birthdays.LastBy($"{finish} + {dies} - 1")} - {first} + 1, 0)");
        string from = Query.Carry("in", start), to = Query.Carry("out", finish), died = Query.Carry("dead", dies);

        string year = Query.Let("march", $"{Query.Carry("first", first)} + toInt64(arrayJoin(range(toUInt64({years}))))");
        string last = Query.Let("birthday", born.In(year)), length = Query.Let("days", $"{born.In($"{year} + 1")} - {last}");
        string day = Query.Let("day", Sql.Greatest(from, last)), leaves = Query.Let("leaves", $"({to} + {died} / 2 - {last}) / {length}");
        return new DatedYear(Query.Let("age", $"{year} - {born.Year}"), $"(({day} - {last}) / {length})", Sql.Least(leaves, "1.0"),
            $"{leaves} - {YearOfAge.Near}", died)
        { Rules = this, Birthdays = born, Entry = from, FirstDay = day, Birthday = last, Length = length };
    }

    private static string Fixed(int dayNumber) => $"toInt64({dayNumber + SqlCalendar.January})";

    private static string IsOpen(string day) => $"({day} >= {SqlCalendar.Never})";

    private string? Birthday(int? age) => age is null ? null : birthdays.In($"{birthdays.Year} + {age}");

    private string? Day(string role, bool blanks = false)
    {
        if (Schema.Role(role)?.Day(Query, role, yearFirst) is not { } day) return null;
        if (!blanks) Reject($"{day} = {SqlCalendar.Blank}", $"{role} is blank");
        Reject($"{day} = {SqlCalendar.Unreadable}", $"{role} is not a date ({DateColumns.Hint(Schema.Role(role)!)})");
        return day;
    }

    private (string Exit, string Died) Exit(string entry)
    {
        string? given = Day("exit", blanks: true), death = Day("death_date", blanks: true);
        string exit = given ?? death!, died = SaidDead;
        if (death is null) Reject($"{SaidNothing} AND NOT {IsOpen(exit)}", "status is blank");
        else
        {
            // A date of death ends the spell, unless the life had left before it.
            string inTime = Query.Let("died_inside", Sql.All($"NOT {IsOpen(death)}", given is null ? null : $"{death} <= {given}"));
            Reject($"{SaidDead} AND NOT {IsOpen(death)} AND {death} > {exit}", "the life died after its exit by death");
            Reject($"{SaidAlive} AND {inTime}", "the status says alive but the life has a date of death");
            (exit, died) = (Sql.Least(given, death), Query.Let("died", $"{SaidDead} OR {inTime}"));
        }
        Reject($"{SaidDead} AND {IsOpen(exit)}", "the life died but has no exit date");
        if (given is not null)
        {
            Notes.Add(new RowNote($"{IsOpen(exit)} AND {given} != {SqlCalendar.Blank}", "open-exit",
                "exit is in the year 2999 or later, or the last day of its type, and is taken to mean still in force."));
        }
        int after = Selection.Days().End;
        if (after <= DateOnly.MaxValue.DayNumber)
            return (Query.Let("closed", $"if({IsOpen(exit)}, greatest({entry}, {Fixed(after)}), {exit})"), died);
        Faults.Add(new RowFault(IsOpen(exit), "there is no exit date, so the life is still in force",
            "Give the last day of the study, as in --to 2024-12-31."));
        return (exit, died);
    }

    private sealed record DatedYear(string Age, string Start, string End, string LastMoment, string Died)
        : YearOfAge(Age, Start, End, LastMoment, Died)
    {
        public required DatedRules Rules { get; init; }

        public required SqlAnniversaries Birthdays { get; init; }

        public required string Entry { get; init; }

        public required string FirstDay { get; init; }

        public required string Birthday { get; init; }

        public required string Length { get; init; }

        private Query Query => Rules.Query;

        private SqlAnniversaries Onsets => field ??= SqlAnniversaries.Of(Query, "origin", Rules.onset).Carried(Query, "since");

        private string EntryAge => field ??= Birthdays.Elapsed(Query, "age_in", Entry);

        public override Clock Split(string axis)
        {
            SqlAnniversaries steps = Steps(axis);
            string year = Query.Let($"{axis}_march", steps.LastBy(FirstDay));
            return new Clock($"{year} - {steps.Year}", Query.Let($"{axis}_step", $"({steps.In($"{year} + 1")} - {Birthday}) / {Length}"));
        }

        public override Clock Follow(string axis) =>
            Offset(Query, $"basis_{axis}", $"({Steps(axis).Elapsed(Query, $"{axis}_in", Entry)} - {EntryAge})");

        private SqlAnniversaries Steps(string axis) => axis == Axes.YearName ? SqlAnniversaries.NewYears : Onsets;
    }
}
