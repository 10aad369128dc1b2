using Graunt.Graduation;
using Graunt.IO.Reading;
using Graunt.IO.Records;

namespace Graunt.IO;

/// <summary>Reads the experience of a long-term-care portfolio.</summary>
public static class CareFile
{
    /// <summary>
    /// Reads cells with a <c>state</c> column, or policy records: lives with an <c>onset</c> (or <c>onset_age</c>) that is blank for those
    /// never disabled. Unlike in other lives, the onset may fall after entry. One after the exit is invalid.
    /// </summary>
    public static CareExperience Read(string path, ReadOptions? options = null, Execution? execution = null) =>
        Read([path], [], options, execution);

    /// <summary>
    /// Reads several files of one kind. <paramref name="disabledStates"/> is as in <see cref="CareExperience.FromCells"/>.
    /// </summary>
    public static CareExperience Read(IEnumerable<string> paths, IEnumerable<string> disabledStates, ReadOptions? options = null,
        Execution? execution = null)
    {
        (options, execution) = (options ?? ReadOptions.Default, execution ?? Execution.Default);
        if (options.Deduplicate.Count > 0)
            throw new InputException("Care policies cannot be merged. Leave out --deduplicate, and give one row for each life.");
        Frame frame = RecordReader.Open(Inputs.Open(paths, options, execution), RecordReader.Layouts, options, execution).ReadAll();
        if (frame.Layout == CellsRows.Layout)
            return CareExperience.FromCells(CellsRows.Convert(frame).Select(options.Selection), disabledStates);
        return disabledStates.Any()
            ? throw new InputException($"--disabled applies to cells, and {frame.Provenance.Name} holds policy records. Leave it out.")
            : Policies(frame, options.Selection.Days().End).Select(options.Selection);
    }

    private static CareExperience Policies(Frame frame, int openExit)
    {
        bool dated = !frame.Has("entry_age");
        string role = dated ? "onset" : "onset_age";
        if (!dated && frame.Has("birth"))
            throw new InputException("Some of the policies are given by dates and some by ages. Give them all in one way.");
        if (frame.Reader.Tables.Find(table => table.Map.Column(role) < 0) is { } lacking)
        {
            throw new InputException($"{lacking.Name} has no {role} column to say when care began. "
                + $"Add it, or name it with --column {role}=HEADER.");
        }

        double[] onsets = dated ? Days(frame, role) : [.. frame.Numbers(role)];
        RejectFaults(frame, onsets, dated);
        // The rules for lives want an onset by entry, so they are shown the entry, and the policy is divided afterwards.
        if (dated) frame.Dates("entry").CopyTo(frame.Dates(role), 0);
        else frame.Numbers("entry_age").CopyTo(frame.Numbers(role), 0);
        Lives policies = LivesRows.Convert(frame, openExit);
        onsets = onsets.Take(Rows.Where(frame.Count, row => !frame.IsRejected(row)));
        // What is left after an exit is an onset after the end of the study, in a policy still in force.
        for (int row = 0; row < onsets.Length; row++)
        {
            if (onsets[row] > policies.Dates?.Exit[row]) onsets[row] = double.NaN;
        }
        return CareExperience.Split(policies, onsets);
    }

    private static void RejectFaults(Frame frame, double[] onsets, bool dated)
    {
        double[] births = Days(frame, "birth"), deaths = Days(frame, "death_date");
        double[] exits = dated ? Days(frame, "exit") : frame.Numbers("exit_age");
        for (int row = 0; row < onsets.Length; row++)
        {
            double exit = double.MinNumber(exits[row], deaths[row]);
            if (CareExperience.OnsetFault(onsets[row], dated ? births[row] : 0, exit, dated) is { } cause) frame.Reject(row, cause);
        }
    }

    // Day numbers, NaN where the column is blank or absent, or stands for "never" as 9999-12-31 does.
    private static double[] Days(Frame frame, string role)
    {
        int never = Calendar.YearStart(2999);
        return frame.Has(role)
            ? Array.ConvertAll(frame.Dates(role), day => day == Frame.NoDate || day >= never ? double.NaN : day)
            : [.. Enumerable.Repeat(double.NaN, frame.Count)];
    }
}
