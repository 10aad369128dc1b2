using System.Text;
using System.Xml;
using System.Xml.Linq;
using Graunt.Valuation;

namespace Graunt.IO;

/// <summary>Writes life tables as XTbML, the XML that actuarial systems exchange.</summary>
public static class XtbmlFile
{
    /// <summary>Saves the qx of a table with one profile, to every digit. The format has no place for covariates or limits.</summary>
    public static void SaveXtbml(this LifeTable table, string path)
    {
        RequireOneProfile(table);
        Profile profile = table.Rows[0].Profile;
        string name = string.Concat((table.Basis.Name + (profile.Values.Count > 0 ? $" ({profile})" : "")).Where(XmlConvert.IsXmlChar));
        var root = new XElement("XTbML",
            new XElement("ContentClassification",
                new XElement("ProviderName", "Graunt"), Coded("ContentType", 0, "Unknown"), new XElement("TableName", name)),
            new XElement("Table",
                new XElement("MetaData",
                    new XElement("ScalingFactor", 0), Coded("DataType", 2, "Floating Point"), new XElement("TableDescription", name),
                    new XElement("AxisDef", new XAttribute("id", "Age"), Coded("ScaleType", 3, "Age"), new XElement("AxisName", "Age"),
                        new XElement("MinScaleValue", table.Rows[0].Age), new XElement("MaxScaleValue", table.Rows[^1].Age),
                        new XElement("Increment", 1))),
                new XElement("Values", new XElement("Axis",
                    table.Rows.Select(row => new XElement("Y", new XAttribute("t", row.Age), Words.Exact(row.Qx.Value)))))));
        OutputFile.Write(path, [], stream =>
        {
            using var writer =
                XmlWriter.Create(stream, new XmlWriterSettings { Indent = true, NewLineChars = "\n", Encoding = new UTF8Encoding(false) });
            root.Save(writer);
        });
    }

    internal static void RequireOneProfile(LifeTable table)
    {
        if (table.Rows[0].Profile.Equals(table.Rows[^1].Profile)) return;
        string example = string.Join(' ', table.Rows[0].Profile.Values.Select(value => $"--set {value.Name}={value.Value}"));
        throw new InputException(
            $"An XTbML file holds the table of one profile. Choose it, as in {example}, or write .csv or .xlsx for them all.");
    }

    private static XElement Coded(string name, int code, string text) => new(name, new XAttribute("tc", code), text);
}
