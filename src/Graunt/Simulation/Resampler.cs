using MathNet.Numerics.Distributions;

namespace Graunt.Simulation;

/// <summary>
/// The data of a parametric bootstrap: the same cells or lives, with deaths drawn afresh from a basis. It is prepared once, and may then
/// be asked from any number of threads.
/// </summary>
internal abstract class Resampler
{
    /// <summary>
    /// Cells get Poisson deaths at the rate of their midpoint. Lives get new lifetimes within their windows of observation.
    /// </summary>
    public static Resampler For(MortalityData data, Basis basis) =>
        data is Lives lives ? new LivesResampler(lives, basis) : new CellsResampler((Cells)data, basis);

    /// <summary>
    /// One sample: the same kind of data with the same rows and covariates. Lives come by ages, keeping years and durations.
    /// </summary>
    public abstract MortalityData Next(RandomStream random);

    private sealed class CellsResampler : Resampler
    {
        private readonly Cells cells;
        private readonly double[] expected;

        public CellsResampler(Cells cells, Basis basis)
        {
            this.cells = cells;
            (Profile[] profiles, int[] profileOf) = Profiles.Of(cells, basis);
            expected = new double[cells.Count];
            for (int row = 0; row < expected.Length; row++)
            {
                if (cells.Exposed[row] == 0) continue;
                Position middle = basis.Start(cells.Age[row] + 0.5, cells.Duration?[row] + 0.5, cells.Year?[row] + 0.5);
                expected[row] = cells.Exposed[row] * basis.Follow(profiles[profileOf[row]], middle).Rate(middle.Age);
                if (!double.IsFinite(expected[row]))
                    throw new InputException(
                        $"{cells.Provenance.Describe(row)}: the basis has no finite rate here. Leave the age out with --ages.");
            }
        }

        public override Cells Next(RandomStream random) => new(cells.Age, Array.ConvertAll(expected, mean => Deaths(random, mean)),
            cells.Exposed, cells.Year, cells.Duration, cells.Covariates, cells.Provenance);

        // The Poisson sampler counts in 32 bits; so far up, the normal is as good.
        private static double Deaths(RandomStream random, double mean) =>
            mean <= 0 ? 0 : mean < 1e8 ? Poisson.Sample(random, mean) : Math.Round(mean + (Math.Sqrt(mean) * random.NextNormal()));
    }

    private sealed class LivesResampler : Resampler
    {
        private readonly Lives lives;
        private readonly ObservationWindows windows;
        private readonly Hazard[] hazards;
        private readonly double[] integrals, onsetAges;

        public LivesResampler(Lives lives, Basis basis)
        {
            (this.lives, windows) = (lives, new ObservationWindows(lives, basis.FinalAge));
            Func<int, Hazard> hazardOf = Lifetimes.Hazards(lives, basis);
            hazards = [.. Enumerable.Range(0, lives.Count).Select(hazardOf)];
            integrals = [.. hazards.Select((hazard, row) => hazard.Cumulative(lives.Entry[row], windows.Longest(row)))];
            onsetAges = [.. lives.Entry.Select((age, row) => age - lives.EntryDurations[row])];
        }

        public override Lives Next(RandomStream random)
        {
            double[] entry = lives.Entry, exit = new double[lives.Count];
            var died = new bool[lives.Count];
            for (int row = 0; row < exit.Length; row++)
            {
                double end = windows.Draw(row, random), target = random.NextExponential();
                double death = target > integrals[row] ? double.PositiveInfinity : hazards[row].AgeAtCumulative(entry[row], target, end);
                (exit[row], died[row]) = (Math.Min(death, end), death <= end);
            }
            return new Lives(entry, exit, died, lives.Covariates, lives.Provenance, onsetAges, lives.EntryYears)
            {
                AgeLimit = lives.AgeLimit,
                StudyEnd = lives.StudyEnd,
            };
        }
    }
}
