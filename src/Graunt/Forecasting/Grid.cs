namespace Graunt.Forecasting;

/// <summary>
/// A box of whole ages, durations and years. Positions in it count from 0, and cells are numbered with age running fastest.
/// </summary>
internal sealed record Grid(int FirstAge, int Ages, int FirstDuration, int Durations, int FirstYear, int Years)
{
    public int LastAge => FirstAge + Ages - 1;

    public int LastDuration => FirstDuration + Durations - 1;

    public int LastYear => FirstYear + Years - 1;

    public int Count => Ages * Durations * Years;

    public int Cell(int x, int d, int t) => (((t * Durations) + d) * Ages) + x;

    public (int X, int D, int T) Position(int cell) => (cell % Ages, cell / Ages % Durations, cell / (Ages * Durations));

    /// <summary>The grid with every axis but some reduced to one position.</summary>
    public Grid Keep(Axis axes) => new(
        FirstAge, (axes & Axis.Age) != 0 ? Ages : 1,
        FirstDuration, (axes & Axis.Duration) != 0 ? Durations : 1,
        FirstYear, (axes & Axis.Year) != 0 ? Years : 1);

    /// <summary>The cell of a grid from <see cref="Keep"/> that holds a position of the whole.</summary>
    public int Holding(int x, int d, int t) => Cell(Math.Min(x, Ages - 1), Math.Min(d, Durations - 1), Math.Min(t, Years - 1));
}
