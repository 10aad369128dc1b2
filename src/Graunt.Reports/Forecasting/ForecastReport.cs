using Graunt.Forecasting;
using Graunt.Forecasting.Projection;

namespace Graunt.Reports.Forecasting;

/// <summary>Lays out a forecast.</summary>
internal static class ForecastReport
{
    private const int MostCorrelated = 12;

    public static Report Of(MortalityForecast forecast)
    {
        (ForecastSample sample, ForecastBasis basis) = (forecast.Sample, forecast.Sample.Basis);
        int lastYear = basis.Layout.Data.LastYear;
        Report report = new Report($"Forecast of {basis.Layout.Structure}").About(forecast)
            .Statistic("first_year", "First year", lastYear + 1, Format.Plain)
            .Statistic("last_year", "Last year tabulated", lastYear + sample.Horizon, Format.Plain)
            .Statistic("jump_off", "Jump-off", forecast.Options["jump-off"])
            .Statistic("uncertainty", "Uncertainty", forecast.Options["uncertainty"])
            .Statistic("draws", "Paths", sample.Draws, Format.Count);
        var fans = new FanCharts(sample);
        AddIndices(report, sample);
        report.Charts(fans.Indices).Section("Rates").Note(Sources(basis) + " " + LeeCarterReport.Reach(basis)).Charts(fans.Rates);

        Grid data = basis.Layout.Data;
        int[] ages = EffectTables.Spread(data.Ages, 4), years = EffectTables.Spread(sample.Horizon, 3);
        IEnumerable<ForecastRate> some = forecast.Rates.Where(rate => rate.Profile == forecast.Rates[0].Profile
            && ages.Contains(rate.Age - data.FirstAge) && years.Contains(rate.Year - lastYear - 1)
            && (rate.Duration is null || rate.Duration == data.FirstDuration || rate.Duration == data.LastDuration));
        Rates(report, "selected_rates", "Rates at some ages and years", some.OrderBy(rate => rate.Duration).ThenBy(rate => rate.Age), basis)
            .Caption("For every age and year, use --out rates.csv. To value lives on the forecast, use --save.");
        Rates(report, "rates", "All rates", forecast.Rates, basis).Main().NotInTerminal().Folded();
        return report;
    }

    private static string Sources(ForecastBasis basis) => "The limits allow for " + basis.Rules.Uncertainty switch
    {
        ForecastUncertainty.Process => "the future noise of the indices alone.",
        ForecastUncertainty.Drift => "the future noise of the indices and the error in their trends.",
        _ => "the future noise of the indices, the error in their trends, and the error in the fitted effects"
            + (basis.Fit.StoredDraws is { } refits ? $", from {Words.Count(refits)} bootstrap refits." : ", taken as normal."),
    };

    private static ReportTable<ForecastRate> Rates(Report report, string name, string title, IEnumerable<ForecastRate> rates,
        ForecastBasis basis)
    {
        ReportTable<ForecastRate> table = report.Table(name, title, rates)
            .Keys(basis.Variables.Select(variable => variable.Name), rate => rate.Profile)
            .Number("age", "Age", rate => rate.Age, Format.Plain);
        if (basis.Layout.Structure.Uses(Axis.Duration)) table.Number("duration", "Duration", rate => rate.Duration, Format.Plain);
        return table.Number("year", "Year", rate => rate.Year, Format.Plain)
            .Number("rate", "Rate", rate => rate.Rate, Format.Rate)
            .Number("lower", "Lower 95%", rate => rate.Lower, Format.Rate)
            .Number("upper", "Upper 95%", rate => rate.Upper, Format.Rate);
    }

    private static void AddIndices(Report report, ForecastSample sample)
    {
        IndexProcess[] processes = sample.Basis.Scenario.Processes;
        IndexSeries[] all = [.. processes.SelectMany(process => process.Series)];
        report.Section("Indices").Table("indices", "Time series", all)
            .Text("index", "Index", s => s.Name)
            .Text("model", "Model", s => IndexModels.Names[(int)s.Model])
            .Number("drift", "Drift", s => s.Model == IndexModel.Drift ? s.Drift : null)
            .Number("drift_se", "Std error", s => s.Model == IndexModel.Drift ? s.TrendError * s.Volatility : null)
            .Number("mean", "Mean", s => s.Model == IndexModel.Ar1 ? Math.Round(s.Mean, 12) : null)
            .Number("persistence", "Persistence", s => s.Model == IndexModel.Ar1 ? s.Persistence : null)
            .Number("volatility", "Volatility", s => s.Volatility);
        string[] trendless = [.. all.Where(s => s.Model == IndexModel.Drift && Math.Abs(s.Drift) < s.TrendError * s.Volatility)
            .Select(s => s.Name)];
        if (trendless.Length > 0)
            report.Note($"The drift of {Words.List(trendless)} is within one standard error of zero. With --index, no-drift or ar1 "
                + "takes it out.");

        var pairs = (from process in processes
                     where process.Series.Length <= MostCorrelated
                     from first in process.Series.Index()
                     from second in process.Series.Index().Skip(first.Index + 1)
                     select (First: first.Item, Second: second.Item, Covariance: process.Covariance[first.Index, second.Index])).ToArray();
        if (pairs.Length > 0)
        {
            report.Table("correlations", "Correlation of the yearly noise", pairs)
                .Text("first", "Index", pair => pair.First.Name)
                .Text("second", "With", pair => pair.Second.Name)
                .Number("correlation", "Correlation", pair => pair.Covariance / (pair.First.Volatility * pair.Second.Volatility),
                    Format.Fixed(2));
        }

        Layout layout = sample.Basis.Layout;
        report.Table("index_paths", "Projected indices", all.SelectMany(s => Enumerable.Range(s.Noise.Length, sample.Horizon).Select(t =>
                (Series: s, Time: t, Limits: sample.EffectQuantiles(s.Effect, s.Level(t), 0.025, 0.975)))))
            .Text("index", "Index", row => row.Series.Name)
            .Number("year", "Year or cohort", row => layout.Shape(row.Series.Effect).FirstYear + row.Time, Format.Plain)
            .Number("value", "Central", row => sample.Central[row.Series.Effect][row.Series.Level(row.Time)])
            .Number("lower", "Lower 95%", row => row.Limits[0])
            .Number("upper", "Upper 95%", row => row.Limits[1])
            .NotInTerminal().Folded();
    }
}
