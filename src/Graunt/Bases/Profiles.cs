namespace Graunt.Bases;

/// <summary>The profiles of a basis, and of the rows of a dataset.</summary>
internal static class Profiles
{
    /// <summary>
    /// Every combination of the values that reports show, keeping those that <paramref name="given"/> fixes. It is lazy: there may be very
    /// many.
    /// </summary>
    public static IEnumerable<Profile> All(Basis basis, Profile? given = null)
    {
        given ??= Profile.Empty;
        IEnumerable<IEnumerable<(string, string)>> combinations = [given.Values];
        foreach (BasisVariable variable in basis.Variables.Where(v => given[v.Name] is null))
            combinations = combinations.SelectMany(head => variable.Shown.Select(value => head.Append((variable.Name, value))));
        return combinations.Select(values => basis.Resolve(new Profile(values)));
    }

    /// <summary>
    /// The distinct resolved profiles in a dataset, and each row's index among them. <paramref name="given"/> supplies variables that are
    /// not columns. A row that the basis cannot take is refused with its line.
    /// </summary>
    public static (Profile[] Distinct, int[] OfRow) Of(Dataset data, Basis basis, Profile? given = null)
    {
        given ??= Profile.Empty;
        Factor[] columns = [.. basis.Variables
            .Where(v => given[v.Name] is null && !(v.Optional && data.Find(v.Name) is null))
            .Select(v => (v.Optional ? data.Column(v.Name) : data.CompleteColumn(v.Name)).AsFactor())];
        (int[] groups, int[] firstRows) = Grouping.Of(data.Count, columns);
        return (Array.ConvertAll(firstRows, row =>
        {
            try
            {
                return basis.Resolve(new Profile(given.Values.Concat(columns.Select(c => (c.Name, c.Text(row) ?? "")))));
            }
            catch (InputException error)
            {
                throw new InputException($"{data.Provenance.Describe(row)}: {error.Message}", error);
            }
        }), groups);
    }

    /// <summary>
    /// The data's provenance, with a warning for each factor that <see cref="Of"/> averages over because no column has its name. A misspelt
    /// header would otherwise pass for a factor that is unknown.
    /// </summary>
    public static Provenance NoteAbsent(Dataset data, Basis basis, Profile? given) =>
        Absent(data, basis, given).Aggregate(data.Provenance, (provenance, warning) => provenance.With(warning));

    /// <summary>The warnings that <see cref="NoteAbsent"/> adds.</summary>
    public static IEnumerable<Warning> Absent(Dataset data, Basis basis, Profile? given)
    {
        string[] spare = [.. data.Covariates.Select(column => column.Name)
            .Except(basis.Variables.Select(v => v.Name), StringComparer.OrdinalIgnoreCase)];
        return basis.Variables.Where(v => v is { Optional: true, Levels.Count: > 1 } && given?[v.Name] is null && data.Find(v.Name) is null)
            .Select(v => new Warning("unknown-factor",
                $"{data.Provenance.Name} has no column {v.Name}, so each life is taken as a mixture of {Words.List(v.Levels!, most: 5)}."
                + $"{Words.Suggest(v.Name, spare)} If it is known, give it in a column of that name."));
    }
}
