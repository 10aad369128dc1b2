using System.Text;

namespace Graunt.Cli.Studies;

/// <summary>The text of a new study file.</summary>
internal sealed class StudyDraft
{
    private readonly StringBuilder text = new();

    public StudyDraft(string title)
    {
        text.Append("# Run this with 'graunt run'. A step takes its command's options as keys: see 'graunt COMMAND --help'.\n");
        Write([("format", 1), ("title", title), ("seed", 1)]);
    }

    public List<(string Name, string Command, string Purpose)> Steps { get; } = [];

    public void Data(IEnumerable<(string Key, object Value)> settings)
    {
        text.Append("\n# The data of every step that names no files of its own.\n[data]\n");
        Write(settings);
    }

    /// <summary>Adds a step. One that is not active is written as comments, for the user to complete.</summary>
    public void Step(string name, string command, string purpose, (string Key, object Value)[] settings, bool active = true)
    {
        string prefix = active ? "" : "# ";
        text.Append("\n# ").Append(purpose).Append('\n').Append(prefix).Append("[[step]]\n");
        Write([("name", name), ("command", command), .. settings], prefix);
        if (active) Steps.Add((name, command, purpose));
    }

    public override string ToString() => text.ToString();

    private static string Toml(object value) => value switch
    {
        string[] { Length: 1 } one => Toml(one[0]),
        string[] many => $"[{string.Join(", ", many.Select(Toml))}]",
        string words =>
            $"\"{string.Concat(words.Select(c => c is '"' or '\\' ? $"\\{c}" : char.IsControl(c) ? $"\\u{(int)c:X4}" : c.ToString()))}\"",
        bool flag => flag ? "true" : "false",
        _ => Words.Exact(Convert.ToDouble(value, System.Globalization.CultureInfo.InvariantCulture)),
    };

    private void Write(IEnumerable<(string Key, object Value)> settings, string prefix = "")
    {
        foreach ((string key, object value) in settings) text.Append(prefix).Append(key).Append(" = ").Append(Toml(value)).Append('\n');
    }
}
