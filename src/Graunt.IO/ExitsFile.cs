using Graunt.IO.Reading;
using Graunt.IO.Records;

namespace Graunt.IO;

/// <summary>Reads lives whose status names one of several competing exits.</summary>
public static class ExitsFile
{
    /// <summary>The name under which each life's status is kept.</summary>
    internal const string StatusColumn = "status";

    private static readonly Layout[] Layouts = [.. LivesRows.Layouts.Select(layout =>
        new Layout(layout.What, [.. layout.Roles.Select(role => role.Kind == RoleKind.Status ? role with { Covariate = true } : role)]))];

    /// <summary>
    /// The lives in some files, as <see cref="LivesFile"/> reads them, with <c>status</c> among the covariates. A spell whose status is
    /// one of <paramref name="exits"/> counts as a death, and any other as censored.
    /// </summary>
    public static Lives Read(IEnumerable<string> paths, IEnumerable<string> exits, ReadOptions? options = null, Execution? execution = null)
    {
        options ??= ReadOptions.Default;
        if (options.DeadValues.Count > 0)
            throw new InputException("--exits lists every status that ends a spell, death included. Leave out --dead.");
        ReadOptions reading =
            options with { DeadValues = [.. exits], Covariates = options.Covariates is { } named ? [.. named, StatusColumn] : null };
        return (Lives)RecordReader.Read(paths, Layouts, reading, execution);
    }
}
