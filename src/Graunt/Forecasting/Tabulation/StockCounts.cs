namespace Graunt.Forecasting.Tabulation;

/// <summary>
/// The lives of one year of onset during one calendar year, at one age. Before their anniversary they are in a triangle of the Lexis
/// diagram at duration <paramref name="D"/> - 1, and after it in one at duration <paramref name="D"/>.
/// </summary>
/// <param name="Group">The combination of covariates.</param>
/// <param name="X">The position of the age.</param>
/// <param name="D">The position of the calendar year less the year of onset.</param>
/// <param name="T">The position of the year.</param>
/// <param name="Deaths">The deaths in both triangles.</param>
/// <param name="Opening">The stock that enters the first triangle on 1 January; 0 in the year of onset.</param>
/// <param name="Closing">The stock that leaves the second at the end of the year.</param>
internal readonly record struct Triangles(int Group, int X, int D, int T, double Deaths, double Opening, double Closing);

/// <summary>Stocks and deaths on a grid for each combination of covariates, the stocks scaled to the sample of deaths.</summary>
internal sealed class StockCounts
{
    private const long MostCells = 20_000_000;

    private readonly double[][] lives, deaths;
    private readonly bool[] hasStock, hasDeaths;

    public StockCounts(Stocks stocks, IEnumerable<string> by, double scale)
    {
        if (stocks.Count == 0) throw new InputException($"{stocks.Provenance.Name} has no rows.");
        (int age, int duration, int year) = ((int)stocks.Age.Min(), (int)stocks.Duration.Min(), (int)stocks.Year.Min());
        if (duration > 0)
            throw new InputException($"{stocks.Provenance.Name} starts at duration {duration}. Durations are completed years, so add "
                + "those from 0.");
        Grid = new Grid(age, (int)stocks.Age.Max() - age + 1, 0, (int)stocks.Duration.Max() + 1, year, (int)stocks.Year.Max() - year + 1);
        Factors = [.. by.Select(stocks.CompleteColumn).Distinct().Select(covariate => covariate.AsFactor())];
        (int[] groups, FirstRows) = Grouping.Of(stocks.Count, Factors);
        if ((long)Grid.Count * FirstRows.Length > MostCells)
            throw new InputException($"{stocks.Provenance.Name} spans too many cells. Look for a stray year, or use fewer "
                + "columns in --by.");
        lives = Array.ConvertAll(FirstRows, _ => new double[Grid.Count]);
        deaths = Array.ConvertAll(FirstRows, _ => new double[Grid.Count]);
        (hasStock, hasDeaths) = (new bool[Grid.Years + 1], new bool[Grid.Years]);
        for (int row = 0; row < stocks.Count; row++)
        {
            int t = (int)stocks.Year[row] - year, cell = Grid.Cell((int)stocks.Age[row] - age, (int)stocks.Duration[row], t);
            lives[groups[row]][cell] += scale * stocks.Alive[row];
            hasStock[t] = true;
            if (double.IsNaN(stocks.Dead[row])) continue;
            deaths[groups[row]][cell] += stocks.Dead[row];
            hasDeaths[t] = true;
        }
        if (Rows.Where(stocks.Count, row => double.IsNaN(stocks.Dead[row]) && hasDeaths[(int)stocks.Year[row] - year]) is [_, ..] blank)
        {
            throw new InputException($"{stocks.Provenance.Describe(blank)}: deaths are blank, but not in the rest of the year. Write "
                + "0 if there were none. Only a year that is given for its stock alone may have blanks.");
        }
    }

    public Grid Grid { get; }

    /// <summary>The covariates that are kept apart.</summary>
    public Factor[] Factors { get; }

    /// <summary>A row of each combination of covariates.</summary>
    public int[] FirstRows { get; }

    public double TotalDeaths => deaths.Sum(group => group.Sum());

    /// <summary>The years with deaths whose closing stock had to be estimated.</summary>
    public int[] YearsWithoutClosingStock =>
        [.. Rows.Where(Grid.Years, t => hasDeaths[t] && !hasStock[t + 1]).Select(t => Grid.FirstYear + t)];

    /// <summary>The tabulated deaths over the stocks at a duration, above the youngest age.</summary>
    public double? NaiveRate(int d)
    {
        int[] years = Rows.Where(Grid.Years, t => hasDeaths[t]);
        double stock = years.Sum(t => Total(lives, d, t, 1, Grid.Ages));
        return stock > 0 ? years.Sum(t => Total(deaths, d, t, 1, Grid.Ages)) / stock : null;
    }

    /// <summary>
    /// Every pair of triangles with lives or deaths, above the youngest age. With birthdays spread evenly, a triangle's time lies on
    /// average a third of a year from its stock's date, so a third of it is spent at the neighbouring age.
    /// </summary>
    public Triangles[] Triangles()
    {
        double[] carried = [.. Enumerable.Range(0, Grid.Durations).Select(Carried)];
        List<Triangles> all = [];
        for (int group = 0; group < lives.Length; group++)
        {
            for (int cell = 0; cell < Grid.Count; cell++)
            {
                (int x, int d, int t) = Grid.Position(cell);
                if (x == 0 || !hasDeaths[t]) continue;
                double[] stock = lives[group];
                double opening = d == 0 ? 0 : ((2 * stock[Grid.Cell(x, d - 1, t)]) + stock[Grid.Cell(x - 1, d - 1, t)]) / 3;
                double closing = ((2 * Closing(stock, x, d, t, carried[d])) + Closing(stock, x + 1, d, t, carried[d])) / 3;
                if (opening + closing + deaths[group][cell] > 0) all.Add(new(group, x, d, t, deaths[group][cell], opening, closing));
            }
        }
        return [.. all];
    }

    /// <summary>
    /// The force of exit other than by death, such as recovery, at each duration: what the stocks lose beyond their deaths, averaged over
    /// the two years of onset that pass through it. It is kept within ±1, since a thin stock can give any ratio.
    /// </summary>
    public double[] OtherExits()
    {
        double[] crossing = [.. Enumerable.Range(1, Grid.Durations - 1).Select(d => Math.Log(Surviving(d) / Carried(d)))
            .Select(force => double.IsNaN(force) ? 0 : Math.Clamp(force, -1, 1)).DefaultIfEmpty()];
        return [.. Enumerable.Range(0, Grid.Durations)
            .Select(d => (crossing[Math.Max(d - 1, 0)] + crossing[Math.Min(d, crossing.Length - 1)]) / 2)];
    }

    // Where next year's stock is not in the data, this year's is carried forward.
    private double Closing(double[] stock, int x, int d, int t, double carried) =>
        hasStock[t + 1] && (x < Grid.Ages || d == 0) ? stock[Grid.Cell(Math.Min(x, Grid.Ages - 1), d, t + 1)]
        : d == 0 ? carried * stock[Grid.Cell(Math.Min(x, Grid.Ages - 1), 0, t)]
        : carried * stock[Grid.Cell(x - 1, d - 1, t)];

    // The share of a stock that is still there a year later, after exits of every kind; for duration 0, the yearly growth of new claims.
    private double Carried(int d)
    {
        int[] pairs = Rows.Where(Grid.Years, t => hasStock[t] && hasStock[t + 1]);
        int shift = d == 0 ? 0 : 1;
        double before = pairs.Sum(t => Total(lives, d - shift, t, 0, Grid.Ages - shift));
        return before > 0 ? pairs.Sum(t => Total(lives, d, t + 1, shift, Grid.Ages)) / before : d == 0 ? 1 : Surviving(d);
    }

    // The same share if death were the only exit.
    private double Surviving(int d)
    {
        int[] years = Rows.Where(Grid.Years, t => hasDeaths[t]);
        double before = years.Sum(t => Total(lives, d - 1, t, 0, Grid.Ages));
        return before > 0 ? Math.Max(0, 1 - (years.Sum(t => Total(deaths, d, t, 0, Grid.Ages)) / before)) : 1;
    }

    private double Total(double[][] counts, int d, int t, int fromAge, int toAge) =>
        counts.Sum(group => group[Grid.Cell(fromAge, d, t)..Grid.Cell(toAge, d, t)].Sum());
}
