namespace Graunt.Reports;

/// <summary>What a report says that it was made by.</summary>
internal static class Product
{
    public static string Version => typeof(Product).Assembly.GetName().Version!.ToString(3);

    public static string NameAndVersion => "Graunt " + Version;
}
