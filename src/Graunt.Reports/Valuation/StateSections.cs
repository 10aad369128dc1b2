using Graunt.Valuation;

namespace Graunt.Reports;

/// <summary>What the report of <c>graunt value</c> adds for a basis with several states.</summary>
internal static class StateSections
{
    private const int MostReserveCharts = 4;
    private static readonly Format Factor = Format.Fixed(4), Money = Format.Significant(6);

    /// <summary>A product's figures, for one life.</summary>
    public static void Headline(Report report, ValueRow life)
    {
        if (life.States?.Product is not { } product) return;
        ValueReport.AddStatistic(report, "benefits", "Value of the benefits", product.Benefits, Money);
        ValueReport.AddStatistic(report, "benefit_annuities", "Value of the annuities", product.Annuities, Money, shown: false);
        ValueReport.AddStatistic(report, "benefit_lump_sums", "Value of the lump sums", product.LumpSums, Money, shown: false);
        if (product.Premium is { } premium) ValueReport.AddStatistic(report, "premium", "Level yearly premium", premium, Money);
        if (product.Reserve is { } reserve) ValueReport.AddStatistic(report, "reserve", "Reserve", reserve, Money);
        if (product.Layers.Count > 0)
            report.Statistic("stack_premium", "Premium of all the layers", product.Layers.Sum(layer => layer.Premium), Money);
    }

    public static void Add(Report report, ValueResult result)
    {
        report.Section("States and moves");
        report.Table("states", "In each state",
            result.Rows.SelectMany(life => life.States!.States.Select(state => (Life: life, In: state))))
            .Keyed(result, row => row.Life)
            .Text("in_state", "While", row => row.In.State)
            .Number("years", "Expected years", row => row.In.Years, Format.Fixed(3))
            .Valued("annuity", "Annuity", row => row.In.Annuity, Factor);
        if (result.Options.Interest is not null)
        {
            report.Table("moves", "On each move", result.Rows.SelectMany(life => life.States!.Moves.Select(move => (Life: life, On: move))))
                .Keyed(result, row => row.Life)
                .Text("from", "From", row => row.On.Move.From)
                .Text("to", "To", row => row.On.Move.To)
                .Valued("value", "Value of 1", row => row.On.Value, Format.Fixed(5));
        }
        if (result.Rows.Count > 1)
        {
            report.Table("without_moves", "If lives never changed state", result.Rows).Keyed(result, row => row)
                .Valued("annuity", "Annuity", row => row.States!.WithoutMoves.Annuity?.Expected, Factor)
                .Valued("assurance", "Assurance", row => row.States!.WithoutMoves.Assurance?.Expected, Format.Fixed(5))
                .Valued("life_expectancy", "Life expectancy", row => row.States!.WithoutMoves.LifeExpectancy.Expected, Format.Fixed(3))
                .Caption("Moves between living states are switched off, as when a state is treated as a fixed trait.");
        }
        if (result.Options.Product is not null) AddProduct(report, result);
    }

    private static void AddProduct(Report report, ValueResult result)
    {
        StateProduct terms = result.Options.Product!;
        IEnumerable<string> benefits = terms.Annuities.Select(pay => $"{Words.Number(pay.Amount, 12)} a year while {pay.State}")
            .Concat(terms.LumpSums.Select(sum =>
                $"{Words.Number(sum.Amount, 12)} on moving {(sum.From is null ? "" : $"from {sum.From} ")}to {sum.To}"));
        string layers = Words.List(terms.Layers.Select(layer => Words.Number(layer.Amount, 12)));
        report.Section("The product")
            .Note($"It pays {Words.List(benefits)}."
            + (layers.Length > 0 ? $" At heavier levels the yearly amount rises to {layers}." : ""));
        report.Table("product", "Benefits and premium", result.Rows).Keyed(result, row => row)
            .Number("benefit_annuities", "Annuities", row => Of(row).Annuities.Value, Money)
            .Number("benefit_lump_sums", "Lump sums", row => Of(row).LumpSums.Value, Money)
            .Valued("benefits", "Benefits", row => Of(row).Benefits, Money)
            .Number("benefits_without_moves", "Without moves", row => Of(row).BenefitsWithoutMoves, Money).FilesOnly()
            .Valued("premium", "Premium", row => Of(row).Premium, Money)
            .Valued("reserve", "Reserve", row => Of(row).Reserve, Money)
            .Caption("The premium is level and yearly, and is shown for lives that start in a state where it is paid.");
        if (result.Rows.Any(row => Of(row).Layers.Count > 0))
        {
            report.Table("layers", "As a stack of simple products",
                result.Rows.SelectMany(life => Of(life).Layers.Select(layer => (Life: life, Layer: layer))))
                .Keyed(result, row => row.Life)
                .Number("amount", "Paid at this level", row => row.Layer.Amount, Money)
                .Number("annuity", "Its annuity", row => row.Layer.Annuity, Money)
                .Number("premium", "Its premium", row => row.Layer.Premium, Money)
                .Caption("Each simple product pays its annuity at its level or worse, and takes its premium otherwise. "
                    + "Together they make the same payments as the whole product.");
        }
        ValueRow[] reserved = [.. result.Rows.Where(row => Of(row).Reserves.Count > 0)];
        if (reserved.Length == 0) return;
        report.Note("The table 'reserves', in JSON, HTML and workbooks, gives the reserve at each later age in each state.");
        report.Charts(() => reserved.Take(MostReserveCharts).Select(Reserves));
        report.Table("reserves", "Reserves", reserved.SelectMany(life => Of(life).Reserves.Select(held => (Life: life, Held: held))))
            .Keyed(result, row => row.Life, "issue_age")
            .Number("age", "Age", row => row.Held.Age, Format.Plain)
            .Text("in_state", "State", row => row.Held.State)
            .Number("reserve", "Reserve", row => row.Held.Reserve, Format.Fixed(2))
            .NotInTerminal().Folded();
    }

    private static Chart Reserves(ValueRow life)
    {
        var chart = new Chart($"Reserves on a policy issued at {Words.Number(life.Age)}, {life.Profile}", "Age", "Reserve")
        {
            Caption = "Future benefits less future premiums, for a life then in each state.",
        };
        foreach (var state in Of(life).Reserves.GroupBy(held => held.State))
            chart.Line(state.Key, state.Select(held => held.Age), state.Select(held => held.Reserve));
        return chart;
    }

    private static ProductValues Of(ValueRow life) => life.States!.Product!;
}
