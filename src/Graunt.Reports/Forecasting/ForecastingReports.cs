using Graunt.Forecasting;
using Graunt.Reports.Forecasting;

namespace Graunt.Reports;

/// <summary>The reports on Lee-Carter fits, their forecasts and the Lexis correction.</summary>
public static class ForecastingReports
{
    /// <summary>The criteria, any ranking, the constraints, each effect with its errors, and maps of the residuals.</summary>
    public static Report ToReport(this LeeCarterFit fit) => LeeCarterReport.Of(fit);

    /// <summary>The time series of the indices, fan charts, and the rates to the horizon, which are the main table.</summary>
    public static Report ToReport(this MortalityForecast forecast) => ForecastReport.Of(forecast);

    /// <summary>The rates by duration before and after correction, and the cells, which are the main table.</summary>
    public static Report ToReport(this LexisTable table) => LexisReport.Of(table);
}
