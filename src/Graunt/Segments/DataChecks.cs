namespace Graunt.Segments;

/// <summary>What the fits in this folder all ask of their data.</summary>
internal static class DataChecks
{
    public static void RequireDeaths(this MortalityData data)
    {
        if (data.TotalDeaths > 0) return;
        throw new InputException($"There are no deaths in {data.Provenance.Name}, so no rate can be estimated. "
            + "Check the status column (--dead) and the selection.");
    }

    /// <summary>The n of BIC: the lives, or the cells with exposure.</summary>
    public static int Observations(this MortalityData data) => data is Cells cells ? cells.Exposed.Count(years => years > 0) : data.Count;
}
