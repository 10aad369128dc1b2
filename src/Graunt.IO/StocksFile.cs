using Graunt.Forecasting;
using Graunt.IO.Reading;

namespace Graunt.IO;

/// <summary>
/// Reads <c>age</c>, <c>duration</c>, <c>year</c>, <c>lives</c> and <c>deaths</c> from the formats of <see cref="LivesFile"/>.
/// </summary>
public static class StocksFile
{
    private static readonly Reading.Layout Columns = new("stocks",
        UsualRoles.Age,
        UsualRoles.Duration with { Optional = false },
        UsualRoles.Year with { Optional = false },
        new Role("lives", RoleKind.Number, "stock,stocks,in force,number of lives,population,effectif,effectifs,bestand"),
        UsualRoles.Deaths with { Blanks = true });

    /// <summary>
    /// The stocks in a file. Of the selection only <see cref="Selection.Where"/> may be given, since each cell needs its neighbours in age
    /// and year: select those from the corrected cells.
    /// </summary>
    public static Stocks Read(string path, ReadOptions? options = null, Execution? execution = null) => Read([path], options, execution);

    /// <summary>The stocks in several files, one after another.</summary>
    public static Stocks Read(IEnumerable<string> paths, ReadOptions? options = null, Execution? execution = null)
    {
        if (options is not null && (options.Selection.Ages is not null || options.Selection.LimitsTime))
            throw new InputException("Stocks cannot be selected by age or time, as each cell needs its neighbours. Select from the "
                + "corrected cells.");
        Frame frame = Frame.Read(paths, [Columns], options, execution);
        Stocks all = Convert(frame);
        for (int row = 0; row < frame.Count; row++)
        {
            if (Stocks.Fault(all.Age[row], all.Duration[row], all.Year[row], all.Alive[row], all.Dead[row]) is { } cause)
                frame.Reject(row, cause);
        }
        return Convert(frame.Valid().Where());
    }

    private static Stocks Convert(Frame frame) => new(frame.Numbers("age"), frame.Numbers("duration"), frame.Numbers("year"),
        frame.Numbers("lives"), frame.Numbers("deaths"), frame.Covariates, frame.Provenance);
}
