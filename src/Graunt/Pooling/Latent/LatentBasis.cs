using System.Collections.Concurrent;
using System.Numerics.Tensors;

namespace Graunt.Pooling.Latent;

/// <summary>
/// A mixture of Gompertz classes, weighted by P(class | known levels) at the age from which a life is followed and by survival after it.
/// </summary>
/// <remarks>
/// The posterior lies along curved ridges, so its mean is not a typical point of it, and rates computed there would be biased. The best
/// estimate is instead the posterior predictive law: survival averaged over the draws, which gives each value its posterior mean.
/// </remarks>
internal sealed class LatentBasis(LatentLayout layout, ParameterDraws draws, (double From, double To)? dataAges) : Basis
{
    // Enough to put the best estimate within about a twentieth of a standard error of the mean of all draws.
    private const int PredictiveDraws = 400;

    private readonly ConcurrentDictionary<Profile, Components> components = new();

    public LatentLayout Layout => layout;

    public ParameterDraws Draws => draws;

    public override string Name => $"Gompertz law in {Words.Count(layout.Classes, "latent class", "latent classes")}";

    public override IReadOnlyList<BasisVariable> Variables => layout.Table.Grid.Factors;

    public override BasisAxes Axes => BasisAxes.StartAge;

    public override DrawKind DrawKind => draws.Kind;

    internal override (double From, double To)? DataAges => dataAges;

    internal override int? StoredDraws => draws.Count;

    internal override Hazard Follow(Profile profile, Position start) =>
        new Mixture(components.GetOrAdd(profile, Weigh), layout.Centre, start.Age);

    internal override Basis Draw(long seed, int index) =>
        draws.Kind == DrawKind.None ? this : new LatentBasis(layout, ParameterDraws.Known(draws.Draw(seed, index)), dataAges);

    private Components Weigh(Profile profile)
    {
        int[][] involved = layout.Table.Involved(layout.Table.Grid.Codes(profile));
        int stored = draws.Count ?? 1, used = Math.Min(stored, PredictiveDraws), classes = layout.Classes;
        var mixed = new Components(new double[used * classes], new double[used * classes], new double[used * classes]);
        for (int i = 0; i < used; i++)
        {
            double[] draw = draws.Draw(0, (int)((long)i * stored / used));
            layout.Lines(draw, mixed.Rates.AsSpan(i * classes), mixed.Slopes.AsSpan(i * classes));
            TensorPrimitives.Log(layout.Table.ClassWeights(involved, layout.Shares(draw)), mixed.LogWeights.AsSpan(i * classes, classes));
        }
        TensorPrimitives.Exp<double>(mixed.Rates, mixed.Rates);
        foreach (ref double slope in mixed.Slopes.AsSpan()) slope = SpellGroup.Safe(slope);
        return mixed;
    }

    // Each component's weight at the start, its force at the centre and its age slope.
    private sealed record Components(double[] LogWeights, double[] Rates, double[] Slopes);

    private sealed class Mixture : Hazard
    {
        private readonly Components parts;
        private readonly double centre;
        private readonly double[] startForces;

        public Mixture(Components parts, double centre, double startAge)
        {
            (this.parts, this.centre, startForces) = (parts, centre, new double[parts.Rates.Length]);
            Forces(startAge, startForces);
        }

        public override double Rate(double age)
        {
            Span<double> forces = stackalloc double[startForces.Length], survivors = stackalloc double[startForces.Length];
            LogSurvivors(age, forces, survivors);
            return TensorPrimitives.Dot(forces, survivors) / TensorPrimitives.Sum<double>(survivors);
        }

        public override double Cumulative(double from, double to)
        {
            Span<double> integrals = stackalloc double[2];
            Cumulative([from, to], integrals);
            return integrals[1];
        }

        public override void Cumulative(ReadOnlySpan<double> ages, Span<double> integrals)
        {
            Span<double> forces = stackalloc double[startForces.Length], survivors = stackalloc double[startForces.Length];
            double first = 0;
            for (int i = 0; i < ages.Length; i++)
            {
                double log = LogSurvivors(ages[i], forces, survivors);
                if (i == 0) first = log;
                integrals[i] = Math.Max(first - log, 0);
            }
        }

        // The logarithm of the total weight alive at an age. It leaves each component's force and relative weight there in the spans.
        private double LogSurvivors(double age, Span<double> forces, Span<double> survivors)
        {
            Forces(age, forces);
            TensorPrimitives.Subtract(startForces, forces, survivors);
            TensorPrimitives.Divide(survivors, parts.Slopes, survivors);
            TensorPrimitives.Add(survivors, parts.LogWeights, survivors);
            double largest = TensorPrimitives.Max<double>(survivors);
            TensorPrimitives.Subtract(survivors, largest, survivors);
            TensorPrimitives.Exp(survivors, survivors);
            return largest + Math.Log(TensorPrimitives.Sum<double>(survivors));
        }

        private void Forces(double age, Span<double> forces)
        {
            TensorPrimitives.Multiply(parts.Slopes, age - centre, forces);
            TensorPrimitives.Exp(forces, forces);
            TensorPrimitives.Multiply(forces, parts.Rates, forces);
        }
    }
}
