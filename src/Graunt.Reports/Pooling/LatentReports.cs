using Graunt.Pooling;
using Graunt.Pooling.Latent;
using Graunt.Reports.Pooling;

namespace Graunt.Reports;

/// <summary>The report on a latent-class fit.</summary>
public static class LatentReports
{
    private const int MostTracePoints = 250, MostChainsCharted = 8, MostLivesCharted = 1500;

    /// <summary>The missingness, criteria, parameters, classes, convergence and values.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="members">
    /// Whether to add each member's class probabilities and most likely class. The report then holds members' data.
    /// </param>
    /// <param name="execution">The threads for the values' limits.</param>
    public static Report ToReport(this LatentFit fit, bool members = false, Execution? execution = null)
    {
        execution ??= Execution.Default;
        Report report = new Report(fit.Basis.Name).About(fit)
            .Statistic("classes", "Classes", fit.Classes, Format.Count)
            .Totals(fit.Lives)
            .Statistic("waic", "WAIC", fit.Waic, Format.Fixed(2))
            .Statistic("wbic", "WBIC", fit.Wbic, Format.Fixed(1))
            .Statistic("max_rhat", "Highest R-hat", fit.Chosen.MaxRHat, Format.Fixed(3))
            .Statistic("min_ess", "Lowest effective size", fit.Diagnostics.Min(d => Math.Min(d.BulkSize, d.TailSize)), Format.Fixed(0))
            .Missingness(fit.Missingness, fit.Columns);
        AddCriteria(report, fit);
        AddParameters(report, fit, main: !members);
        AddClasses(report, fit);
        report.Section("Fitted rates")
            .Note("A life's rate is the mixture of the classes, weighted by its recorded levels at entry and by survival after it.")
            .FittedRates(fit.Lives, fit.Basis, fit.Columns, fit.Schemes);
        AddConvergence(report, fit);
        report.PartlyKnownValues(fit.Basis, execution);
        // Where no life has every factor, values for whole profiles would show the prior rather than the data.
        if (fit.Columns.Length > 1 && fit.Missingness.Any(pattern => pattern.Recorded.Count == fit.Columns.Length))
            report.Values(fit.Basis, execution);
        if (members) AddMembers(report, fit);
        return report;
    }

    private static void AddCriteria(Report report, LatentFit fit)
    {
        IReadOnlyList<ClassCriteria> all = fit.Candidates;
        ReportTable<ClassCriteria> table = report.Section("Number of classes").Table("criteria", "Criteria", all)
            .Number("classes", "Classes", c => c.Classes, Format.Count)
            .Number("waic", "WAIC", c => c.Waic, Format.Fixed(2))
            .Number("effective_parameters", "Effective parameters", c => c.EffectiveParameters, Format.Fixed(2))
            .Number("wbic", "WBIC", c => c.Wbic, Format.Fixed(1))
            .Number("wbic_se", "WBIC's sampling error", c => c.WbicError, Format.Fixed(1))
            .Number("max_rhat", "Highest R-hat", c => c.MaxRHat, Format.Fixed(3))
            .Caption("Both criteria are for survival given the recorded factors, and lower is better. Numbers of classes within about 2 "
                + "of the best do equally well. "
                + $"{(all.Count > 1 ? "The rest of this report is on the one chosen." : "Try --classes 1-5.")}");
        if (all.Count == 1) return;
        table.Flag("chosen", "Chosen", c => c.Classes == fit.Classes);
        report.Chart(() =>
        {
            double[] places = [.. all.Select((_, i) => (double)i)];
            double[] waic = [.. all.Select(c => c.Waic - all.Min(best => best.Waic))];
            double[] wbic = [.. all.Select(c => c.Wbic - all.Min(best => best.Wbic))];
            string[] counts = [.. all.Select(c => Words.Exact(c.Classes))];
            return new Chart("Criteria by number of classes", "Classes", "Above the best") { XCategories = counts }
                .Line("WAIC", places, waic).Points("WAIC", places, waic).Line("WBIC", places, wbic).Points("WBIC", places, wbic);
        });
    }

    private static void AddParameters(Report report, LatentFit fit, bool main)
    {
        Dictionary<string, ChainDiagnostics> diagnostics = fit.Diagnostics.Take(fit.Parameters.Count).ToDictionary(d => d.Term);
        ReportTable<Parameter> table = report.Section("Parameters").Statistic("centre", "Centre age", fit.Centre, Format.Plain)
            .Parameters(fit.Parameters)
            .Number("rhat", "R-hat", p => diagnostics[p.Term].RHat, Format.Fixed(3))
            .Number("ess", "Effective size", p => diagnostics[p.Term].BulkSize, Format.Fixed(0))
            .Caption("Posterior means, deviations and central intervals. The intercept is class 0's log rate at the centre age, and "
                + "class=j is the step down to it from class j - 1.");
        if (main) table.Main();
    }

    private static void AddClasses(Report report, LatentFit fit)
    {
        LatentLayout layout = fit.Model.Layout;
        IReadOnlyList<Estimate> shares = fit.ClassShares();
        Estimate[] rates = [.. shares.Select((_, group) => fit.Summarise(draw =>
            Math.Exp(draw[LatentLayout.Intercept] + draw.Slice(LatentLayout.Step(1), group).ToArray().Sum())))];
        report.Section("Classes").Table("classes", "Size and mortality of each class", fit.Classes)
            .Number("class", "Class", group => group, Format.Count)
            .Number("share", "Share at entry", group => shares[group].Value, Format.Percent)
            .Limits(group => shares[group], Format.Percent, "share_")
            .Number("rate", $"Rate at {Words.Number(fit.Centre)}", group => rates[group].Value, Format.Rate)
            .Limits(group => rates[group], Format.Rate, "rate_");

        (string Factor, string Level, IReadOnlyList<Estimate> Shares)[] levels =
            [.. fit.Columns.SelectMany(factor =>
                factor.Levels.Select(level => (factor.Name, level, fit.ClassShares(new Profile((factor.Name, level))))))];
        report.Table("classes_by_factor", "Chance of each class at each level",
            levels.SelectMany(l => l.Shares.Select((share, group) => (l.Factor, l.Level, group, share))))
            .Text("factor", "Factor", row => row.Factor).Text("level", "Level", row => row.Level)
            .Number("class", "Class", row => row.group, Format.Count)
            .Estimate("probability", "Probability", row => row.share, Format.Percent).NotInTerminal().Folded();
        if (fit.Classes > 1) report.Charts(() => levels.GroupBy(l => l.Factor, l => (l.Level, l.Shares)).Select(ClassChart));

        Estimate[] cells = [.. Enumerable.Range(layout.HazardSize, layout.Table.Size).Select(fit.Model.Draws.Summarise)];
        string title = layout.Table.IsJoint ? "Joint table of factors and class" : "Shares of the classes, and of the levels within each";
        report.Table("composition", title, cells.Length)
            .Keys(fit.Columns.Select(factor => factor.Name), share => layout.Table.Label(share).Levels)
            .Number("class", "Class", share => layout.Table.Label(share).Class, Format.Count)
            .Estimate("share", "Share", share => cells[share], Format.Fixed(4))
            .Caption("How factors go together comes from the prior, unless some lives have them recorded together.")
            .NotInTerminal().Folded();
    }

    private static Chart ClassChart(IGrouping<string, (string Level, IReadOnlyList<Estimate> Shares)> factor)
    {
        var chart = new Chart($"Classes by {factor.Key}", factor.Key, "Share of the level")
        {
            XCategories = [.. factor.Select(level => level.Level)],
            PercentY = true,
            HalfWidth = true,
        };
        for (int group = 0; group < factor.First().Shares.Count; group++)
            chart.Bars($"class {group}", factor.Select((_, i) => (double)i), factor.Select(level => level.Shares[group].Value));
        return chart;
    }

    private static void AddConvergence(Report report, LatentFit fit)
    {
        Matrix atMean = fit.AllocationAtMean();
        (double AtMean, double Sampled)[] allocation = [.. Enumerable.Range(0, atMean.Rows)
            .Select(row => (MeanClass(atMean, row), MeanClass(fit.Allocation, row)))];
        report.Section("Convergence")
            .Statistic("converged", "Converged", fit.Converged)
            .Statistic("draws", "Draws kept", fit.Basis.StoredDraws, Format.Count)
            .Statistic("thin", "Iterations between draws", fit.Sample.Run.Thin, Format.Count)
            .Statistic("divergent_share", "Divergent trajectories", fit.Sample.Run.DivergentShare, Format.Percent)
            .Statistic("allocation_gap", "Mean gap in allocation, in classes",
                allocation.Average(life => Math.Abs(life.Sampled - life.AtMean)), Format.Fixed(3));
        report.Table("diagnostics", "R-hat and effective sizes", fit.Diagnostics)
            .Text("term", "Term", d => d.Term)
            .Number("rhat", "R-hat", d => d.RHat, Format.Fixed(3))
            .Number("ess", "Effective size", d => d.BulkSize, Format.Fixed(0))
            .Number("tail_ess", "Effective size in the tails", d => d.TailSize, Format.Fixed(0))
            .Caption("R-hat is rank-normalised and should be at most 1.01; effective sizes should be at least 400.")
            .NotInTerminal().Folded();
        report.Charts(() => fit.Parameters.SelectMany((parameter, i) => ChainCharts(parameter.Term, fit.Sample.Run.Trace(i))));
        if (fit.Classes == 1) return;
        report.Chart(() =>
        {
            int spacing = 1 + (allocation.Length / MostLivesCharted);
            (double AtMean, double Sampled)[] shown = [.. allocation.Where((_, row) => row % spacing == 0)];
            return new Chart("Allocation stability", "Expected class at the posterior mean", "Mean class over the draws")
            {
                Caption = "Each point is a life. Points near the line mean that the classes keep their meaning from draw to draw.",
            }
            .Points(null, shown.Select(life => life.AtMean), shown.Select(life => life.Sampled))
            .Line(null, [0, fit.Classes - 1], [0, fit.Classes - 1], dashed: true);
        });
    }

    private static double MeanClass(Matrix probabilities, int row) =>
        Enumerable.Range(0, probabilities.Columns).Sum(group => group * probabilities[row, group]);

    private static Chart[] ChainCharts(string term, double[][] chains)
    {
        var trace = new Chart($"Trace of {term}", "Draw", term) { HalfWidth = true };
        var density = new Chart($"Density of {term}", term, "Density") { HalfWidth = true };
        double[] sorted = [.. chains.SelectMany(chain => chain).Order()];
        double low = Distributions.Quantile(sorted, 0.002), high = Distributions.Quantile(sorted, 0.998);
        // Silverman's bandwidth, from the interquartile range.
        double width = 0.9 * (Distributions.Quantile(sorted, 0.75) - Distributions.Quantile(sorted, 0.25)) / 1.34
            * Math.Pow(chains[0].Length, -0.2);
        double[] values = [.. Enumerable.Range(0, 81).Select(i => low + ((high - low) * i / 80))];
        int[] shown = Rows.Where(chains[0].Length, draw => draw % (1 + ((chains[0].Length - 1) / MostTracePoints)) == 0);
        foreach ((int index, double[] chain) in chains.Take(MostChainsCharted).Index())
        {
            trace.Line($"chain {index + 1}", shown.Select(draw => draw + 1.0), chain.Take(shown));
            density.Line($"chain {index + 1}", values,
                values.Select(value =>
                    chain.Average(draw => Math.Exp(-Math.Pow((value - draw) / width, 2) / 2)) / (width * Math.Sqrt(Math.Tau))));
        }
        return [trace, density];
    }

    private static void AddMembers(Report report, LatentFit fit)
    {
        ReportTable<int> table = report.Members(fit.Lives, fit.Schemes)
            .Number("class", "Most likely class", row => Enumerable.Range(0, fit.Classes).MaxBy(group => fit.Allocation[row, group]),
                Format.Count)
            .Caption("Probabilities are given each life's recorded levels and its survival.");
        foreach (int group in Enumerable.Range(0, fit.Classes))
            table.Number($"class={group}", $"class={group}", row => fit.Allocation[row, group], Format.Fixed(3));
    }
}
