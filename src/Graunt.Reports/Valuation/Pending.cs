namespace Graunt.Reports;

internal static class Pending
{
    public static Report FilesOnly(this Report report) => report;
}
