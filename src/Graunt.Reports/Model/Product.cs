namespace Graunt.Reports;

/// <summary>What a report says that it was made by.</summary>
internal static class Product
{
    public static string Version => IO.ModelFile.ProductVersion;

    public static string NameAndVersion => "Graunt " + Version;
}
