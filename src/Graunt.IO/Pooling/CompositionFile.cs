using Graunt.IO.Reading;
using Graunt.Pooling;

namespace Graunt.IO;

/// <summary>Reads a known composition: a column for each factor, a column <c>share</c>, and optionally a column <c>scheme</c>.</summary>
public static class CompositionFile
{
    /// <summary>
    /// The composition in a file of any format that <see cref="LivesFile"/> reads. Its levels are checked when it is used in a fit.
    /// </summary>
    public static Composition Read(string path, ReadOptions? options = null)
    {
        ((Profile, double)[] shares, Provenance provenance) =
            Read(path, "a composition's rows", new Role("share", RoleKind.Number, "proportion,percent,percentage"), options);
        return Composition.Given(shares, provenance);
    }

    /// <summary>
    /// The Dirichlet weights of a latent-class prior: columns for the factors, <c>class</c> and <c>weight</c>. A blank level is left out.
    /// </summary>
    internal static Dictionary<Profile, double> ReadWeights(string path)
    {
        ((Profile Levels, double Weight)[] rows, Provenance provenance) =
            Read(path, "prior weights", new Role("weight", RoleKind.Number), null);
        var weights = new Dictionary<Profile, double>();
        foreach ((int row, (Profile levels, double weight)) in rows.Index())
        {
            if (!weights.TryAdd(new Profile(levels.Values.Where(level => level.Value.Length > 0)), weight))
                throw new InputException($"{provenance.Describe(row)}: this share has a weight already. Keep one.");
        }
        return weights;
    }

    private static ((Profile, double)[] Rows, Provenance Provenance) Read(string path, string what, Role number, ReadOptions? options)
    {
        Frame frame = Frame.Read([path], [new Layout(what, number with { Small = true })], options).Valid();
        return ([.. frame.Numbers(number.Name)
            .Select((value, row) => (new Profile(frame.Covariates.Select(c => (c.Name, c.Text(row) ?? ""))), value))],
            frame.Provenance);
    }
}
