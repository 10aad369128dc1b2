using System.Xml;
using System.Xml.Linq;
using Graunt.IO.Reading;
using Graunt.IO.Sources;

namespace Graunt.IO.Tables;

/// <summary>
/// Reads XTbML, the XML in which the Society of Actuaries publishes tables. A document type, and so any entity, is refused.
/// </summary>
internal static class XtbmlReader
{
    private const int DeepestNesting = 32;

    public static bool Recognises(Document document) =>
        !document.IsTyped && document.Start.AsSpan().TrimStart(" \t\r\n"u8) is [(byte)'<', ..] start
        && (start.StartsWith("<?xml"u8) || start.StartsWith("<!"u8) || start.IndexOf("XTbML"u8) >= 0);

    public static SoaFile Read(Document document)
    {
        XElement root = Load(document);
        if (root.Name.LocalName != "XTbML")
            throw new InputException($"{document.Name} is XML but not XTbML. Give an XTbML table, or a CSV with age and qx.");
        XElement? content = Children(root, "ContentClassification").FirstOrDefault();
        return new SoaFile(document.Name, Text(content, "TableName") is { Length: > 0 } name
            ? name
            : document.Name, Text(content, "ContentType") ?? "",
            [.. Children(root, "Table").Select(table => Part(table, document.Name))]);
    }

    private static XElement Load(Document document)
    {
        string text = document.ReadAll(Limits.TableBytes).TrimStart();
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null };
        try
        {
            // Building the tree takes time in proportion to the square of its depth.
            using (var scan = XmlReader.Create(new StringReader(text), settings))
            {
                while (scan.Read())
                {
                    if (scan.Depth > DeepestNesting)
                        throw new InputException($"{document.Name} nests more than {DeepestNesting} deep, as no table does.");
                }
            }
            using var reader = XmlReader.Create(new StringReader(text), settings);
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            throw new InputException(text.Contains("<!DOCTYPE", StringComparison.OrdinalIgnoreCase)
                ? $"{document.Name} has a DOCTYPE, which XTbML never needs and Graunt does not expand. "
                    + "Remove it, or download the table again."
                : $"{document.Name}, line {error.LineNumber}: the XML is damaged. {error.Message}", error);
        }
    }

    private static SoaPart Part(XElement table, string file)
    {
        XElement? meta = Children(table, "MetaData").FirstOrDefault();
        List<SoaAxis> axes = [.. Children(meta, "AxisDef")
            .Select(axis => new SoaAxis(Text(axis, "AxisName") ?? (string?)axis.Attribute("id") ?? "",
            Whole(axis, "MinScaleValue"), Whole(axis, "MaxScaleValue"), Text(axis, "Increment") is null ? 1 : Whole(axis, "Increment")))];
        var values = new List<(int, int, double)>();
        foreach (XElement y in Children(table, "Values").Descendants().Where(e => e.Name.LocalName == "Y" && e.Value.Trim().Length > 0))
        {
            string place = Place(y);
            int[] at = [.. y.AncestorsAndSelf().Attributes("t").Reverse().Select(t => SoaFile.Whole(t.Value, "the position", place))];
            // An axis with a single value need not be nested.
            if (at.Length == 1 && axes is [_, { } second] && second.First == second.Last) at = [at[0], second.First];
            if (at.Length == 0 || at.Length != axes.Count)
                throw new InputException($"{place}: the value does not lie on the table's {axes.Count} declared axes.");
            values.Add((at[0], at[^1], SoaFile.Number(y.Value, place)));
        }
        return new SoaPart(Text(meta, "ScalingFactor") is { Length: > 0 } ? Whole(meta!, "ScalingFactor") : 0, axes, values);

        int Whole(XElement parent, string name) => SoaFile.Whole(Text(parent, name), name, Place(parent));

        string Place(XElement element) => $"{file}, line {((IXmlLineInfo)element).LineNumber}";
    }

    private static IEnumerable<XElement> Children(XElement? parent, string name) =>
        parent?.Elements().Where(e => e.Name.LocalName == name) ?? [];

    private static string? Text(XElement? parent, string name) => Children(parent, name).FirstOrDefault()?.Value.Trim();
}
