using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Graunt.IO.Models;

namespace Graunt.IO;

/// <summary>Saves models as versioned JSON and opens them again. A file saved by any release opens in every later one.</summary>
public static class ModelFile
{
    private const string Format = "graunt-model";
    private const int FormatVersion = 1;
    private const long LargestFile = 1L << 30;

    internal static string ProductVersion { get; } = typeof(ModelFile).Assembly.GetName().Version!.ToString(3);

    /// <summary>Saves the model's basis, estimates, options, warnings and its inputs' names and hashes; never any member's data.</summary>
    public static void Save(this FittedModel model, string path)
    {
        SavedObject saved = new SavedObject().Put("format", Format).Put("format_version", FormatVersion)
            .Put("graunt_version", ProductVersion);
        SavedModel.Write(model, saved);
        saved.Put("checksum", Checksum(saved.Json));
        OutputFile.Write(path, model.Inputs.Select(input => input.Path), stream =>
        {
            using (var writer = new Utf8JsonWriter(stream,
                new JsonWriterOptions { Indented = true, IndentSize = 1, NewLine = "\n" })) saved.Json.WriteTo(writer);
            stream.WriteByte((byte)'\n');
        });
    }

    /// <summary>Opens a saved model. One that is damaged, edited or from a newer version is refused.</summary>
    public static FittedModel Open(string path)
    {
        string name = Path.GetFileName(path);
        try
        {
            if (new FileInfo(path).Length > LargestFile || JsonNode.Parse(File.ReadAllText(path)) is not JsonObject json
                || json["format"]?.ToString() != Format)
                throw new InputException($"{name} is not a saved Graunt model. Make one with --save on 'graunt fit'; the output of --json "
                    + "and --out is a result, not a model.");
            var saved = new SavedObject(json);
            if (saved.Whole("format_version") > FormatVersion) throw new NotSupportedException($"format {saved.Whole("format_version")}");
            string checksum = saved.Text("checksum");
            json.Remove("checksum");
            SavedObject.Require(checksum == Checksum(json), "its contents no longer match its checksum");
            return SavedModel.Read(saved);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"There is no file {path}. Check its name and folder.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot read {path}: {error.Message}", error);
        }
        catch (NotSupportedException error)
        {
            throw new InputException($"{name} was saved by a newer version of Graunt: it uses {error.Message}, "
                + $"which {ProductVersion} cannot read. Update Graunt.", error);
        }
        catch (Exception error) when (
            error is JsonException or InvalidDataException or InvalidOperationException or ArgumentException or FormatException or IndexOutOfRangeException)
        {
            string cause = error is JsonException { LineNumber: { } line }
                ? $"line {line + 1} is not valid JSON"
                : error.Message.TrimEnd('.');
            throw new InputException($"{name} is damaged or was edited: {cause}. Restore the original, fit the model again, "
                + "or use 'graunt define' for chosen parameters.", error);
        }
    }

    /// <summary>The file as an input of whatever is computed from it.</summary>
    internal static InputFile AsInput(string path) =>
        new(Path.GetFileName(path), 0, () => Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path))))
        {
            Path = Path.GetFullPath(path),
        };

    // The hash is of the values, not the text, so that new line endings, indentation or spellings of a number are not damage.
    private static string Checksum(JsonObject json)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Add(json);
        return Convert.ToHexStringLower(hash.GetHashAndReset());

        void Add(JsonNode? node)
        {
            if (node is JsonObject properties)
            {
                AddText("{");
                foreach ((string name, JsonNode? value) in properties.OrderBy(p => p.Key, StringComparer.Ordinal))
                {
                    AddText(name);
                    Add(value);
                }
                AddText("}");
            }
            else if (node is JsonArray items)
            {
                AddText("[");
                foreach (JsonNode? item in items) Add(item);
                AddText("]");
            }
            else
            {
                AddText(node?.GetValueKind() == JsonValueKind.Number ? Words.Exact(node.GetValue<double>()) : node?.ToString() ?? "null");
            }
        }

        void AddText(string text) => hash.AppendData(Encoding.UTF8.GetBytes(text + "\0"));
    }
}
