using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Graunt.IO.Models;

/// <summary>
/// One JSON object of a saved model. Names are spelt out at each use, so that renaming C# code cannot change the format.
/// A null is left out on writing; a missing or ill-typed value throws <see cref="InvalidDataException"/> on reading.
/// </summary>
internal sealed class SavedObject(JsonObject json)
{
    public SavedObject() : this([])
    {
    }

    public JsonObject Json => json;

    public IEnumerable<string> Names => json.Select(property => property.Key);

    public static void Require(bool condition, string what)
    {
        if (!condition) throw new InvalidDataException(what);
    }

    public SavedObject Put(string name, string? value) => Set(name, value);

    public SavedObject Put(string name, double? value) => Set(name, value is { } number ? Node(number) : null);

    public SavedObject Put(string name, bool value) => Set(name, value);

    public SavedObject Put(string name, SavedObject? value) => Set(name, value?.Json);

    public SavedObject Put(string name, IEnumerable<double>? values) =>
        Set(name, values is null ? null : new JsonArray([.. values.Select(Node)]));

    public SavedObject Put(string name, IEnumerable<string>? values) =>
        Set(name, values is null ? null : new JsonArray([.. values.Select(v => (JsonNode)v)]));

    public SavedObject Put(string name, IEnumerable<SavedObject>? values) =>
        Set(name, values is null ? null : new JsonArray([.. values.Select(v => v.Json)]));

    public SavedObject Put(string name, Matrix? matrix) =>
        Put(name, matrix is null ? null : new SavedObject().Put("rows", matrix.Rows).Put("columns", matrix.Columns)
            .Put("values", matrix.Values));

    public bool Has(string name) => json[name] is not null;

    public string Text(string name) => Text(json[name], name);

    public string? TextOrNull(string name) => Has(name) ? Text(name) : null;

    public double Number(string name) => Number(json[name], name);

    public double? NumberOrNull(string name) => Has(name) ? Number(name) : null;

    public int Whole(string name) => Number(name) is var number && number == (int)number ? (int)number : throw Invalid(name);

    public bool Flag(string name) => json[name]?.GetValueKind() == JsonValueKind.True;

    public SavedObject Child(string name) => new(json[name] as JsonObject ?? throw Invalid(name));

    public double[] Numbers(string name) => [.. Items(name).Select(item => Number(item, name))];

    public string[] Texts(string name) => [.. Items(name).Select(item => Text(item, name))];

    public SavedObject[] Children(string name) =>
        [.. Items(name).Select(item => new SavedObject(item as JsonObject ?? throw Invalid(name)))];

    public Matrix Matrix(string name)
    {
        SavedObject saved = Child(name);
        var matrix = new Matrix(saved.Whole("rows"), saved.Whole("columns"), saved.Numbers("values"));
        return matrix.Rows >= 0 && (long)matrix.Rows * matrix.Columns == matrix.Values.Length ? matrix : throw Invalid(name);
    }

    // JSON has no infinities or NaN, so they are saved as text.
    private static JsonNode Node(double value) => double.IsFinite(value) ? value : value.ToString(CultureInfo.InvariantCulture);

    private static double Number(JsonNode? node, string name) => node?.GetValueKind() switch
    {
        JsonValueKind.Number => node.GetValue<double>(),
        JsonValueKind.String when double.TryParse(node.GetValue<string>(), CultureInfo.InvariantCulture, out double value)
            && !double.IsFinite(value) => value,
        _ => throw Invalid(name),
    };

    private static string Text(JsonNode? node, string name) =>
        node?.GetValueKind() == JsonValueKind.String ? node.GetValue<string>() : throw Invalid(name);

    private static InvalidDataException Invalid(string name) => new($"'{name}' is missing or invalid");

    private JsonArray Items(string name) => json[name] as JsonArray ?? throw Invalid(name);

    private SavedObject Set(string name, JsonNode? node)
    {
        if (node is not null) json[name] = node;
        return this;
    }
}
