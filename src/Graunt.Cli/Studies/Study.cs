namespace Graunt.Cli.Studies;

/// <summary>
/// A key of a study file with its value as command-line text: one item for a plain value, and several for an array or inline table.
/// </summary>
/// <param name="Key">The key.</param>
/// <param name="Values">The value's items.</param>
/// <param name="Flag">The value, where it is true or false.</param>
/// <param name="Place">"study.toml, line 7".</param>
internal sealed record Setting(string Key, IReadOnlyList<string> Values, bool? Flag, string Place)
{
    public string Single => Values is [var value] ? value : throw Refuse($"{Key} takes one value, not a list.");

    public InputException Refuse(string message) => new($"{Place}: {message}");

    /// <summary>The refusal of a key that is not among the valid ones.</summary>
    public InputException Unknown(string where, IReadOnlyCollection<string> valid) =>
        Refuse($"'{Key}' is not a key of {where}. The nearest valid name is '{Words.Nearest(Key, valid)}'.\nThe keys are "
            + $"{Words.List(valid, most: 60)}.");
}

/// <summary>One <c>[[step]]</c> as it is written.</summary>
internal sealed record StudyStep(string Place, IReadOnlyList<Setting> Settings)
{
    public Setting? Find(string key) => Settings.FirstOrDefault(setting => setting.Key == key);
}

/// <summary>A study file as it is written.</summary>
/// <param name="Path">The file's full path; the paths in it are relative to its folder.</param>
/// <param name="Title">The report's title.</param>
/// <param name="Seed">The seed of the steps without their own.</param>
/// <param name="Data">The files and options of the steps that name no files.</param>
/// <param name="Steps">The steps, in order.</param>
internal sealed record Study(string Path, string Title, long? Seed, IReadOnlyList<Setting> Data, IReadOnlyList<StudyStep> Steps)
{
    public string Folder => System.IO.Path.GetDirectoryName(Path)!;
}
