using System.Numerics.Tensors;
using Graunt.Pooling.Sampling;

namespace Graunt.Pooling.Latent;

/// <summary>
/// The default sampler. A no-U-turn trajectory over binned lives proposes a point, and a Metropolis step on the lives themselves accepts
/// it with probability min(1, r(new) / r(old)), r being the exact density over the binned one. The chain so has the exact posterior,
/// and passes over the lives once a draw instead of once a gradient. It records a draw and then the log-likelihood of survival.
/// </summary>
internal sealed class GradientChain : Chain
{
    private const double TargetAcceptance = 0.85, LeastAgreement = 0.75;

    // The shares of the warm-up after which the coordinates and bins are revised; the rest tunes the step size alone.
    private static readonly double[] Revisions = [0.1, 0.25, 0.5, 0.8];

    private readonly LatentProblem problem;
    private readonly SpellBins bins;
    private readonly double power;
    private readonly RandomStream random;
    private readonly LatentPosterior exact;
    private readonly NoUTurn sampler;
    private readonly ShareSwaps swaps;
    private NoUTurn.Point point;
    private double logRatio, survival, agreement;
    private int detail;

    public GradientChain(LatentProblem problem, SpellBins bins, double power, RandomStream random, Execution execution)
    {
        (this.problem, this.bins, this.power, this.random) = (problem, bins, power, random);
        (exact, swaps) = (new LatentPosterior(problem, problem.Data.Groups, power), new ShareSwaps(problem));
        var binned = new LatentPosterior(problem, bins.At(0), power);
        // Each chain climbs from a start of its own, so that a second mode shows as chains that disagree.
        double[] mode = Optimiser.Maximise(binned, exact.Coordinates(problem.RandomStart(random)), execution, 200,
            observedInformation: false).Theta;
        Matrix information = binned.InformationByDifferences(mode);
        if (!double.IsFinite(exact.Evaluate(mode, null, null)) || !information.Values.All(double.IsFinite))
            throw new FitException("The sampler found no point at which the posterior is finite. "
                + "Give a --centre among the ages of death, or a milder prior.");
        sampler = new NoUTurn(binned, Whitening.FromInformation(information), random);
        double[] start = sampler.Root.Times(Array.ConvertAll(mode, _ => random.NextNormal()));
        TensorPrimitives.Add<double>(mode, start, start);
        point = MoveTo(double.IsFinite(exact.Evaluate(start, null, null)) ? start : mode);
    }

    public override void WarmUp(int iterations, Action tick)
    {
        int done = 0;
        foreach (double share in Revisions.Append(1))
        {
            var tuner = new StepTuner(sampler.StepSize, TargetAcceptance);
            var visited = new List<NoUTurn.Point>();
            for (agreement = 0; done < share * iterations; done++)
            {
                Step();
                visited.Add(point);
                sampler.StepSize = tuner.Update(sampler.Acceptance);
                tick();
            }
            sampler.StepSize = tuner.Settled;
            if (share == 1 || visited.Count < 10) continue;
            sampler.Root = Whitening.Refit(sampler.Root, visited[(visited.Count / 10)..]);
            if (agreement < LeastAgreement * visited.Count) sampler.Density = new LatentPosterior(problem, bins.At(++detail), power);
            point = MoveTo(point.Theta);
        }
        Divergences = 0;
    }

    public override void Step()
    {
        agreement += Correct(sampler.Transition(point));
        if (sampler.Diverged) Divergences++;
        if (problem.Layout.Classes > 1) TryExchange(random.Next(1, problem.Layout.Classes));
        if (!swaps.Exist) return;
        // Swaps leave both likelihoods as they are, and so the ratio too.
        double[] draw = exact.Draw(point.Theta);
        swaps.Sweep(draw.AsSpan(problem.Layout.HazardSize), random);
        point = sampler.At([.. point.Theta.AsSpan(0, problem.Layout.HazardSize), .. exact.ShareCoordinates(draw)]);
    }

    public override double[] Record() => [.. exact.Draw(point.Theta), survival];

    // Accepts or rejects, on the lives themselves, a move that was reversible on the bins. It returns the chance of accepting.
    private double Correct(NoUTurn.Point proposal)
    {
        double proposedRatio = exact.Evaluate(proposal.Theta, null, null) - proposal.LogDensity;
        double chance = double.IsFinite(proposedRatio) ? Math.Min(1, Math.Exp(proposedRatio - logRatio)) : 0;
        if (random.NextDouble() < chance) (point, logRatio, survival) = (proposal, proposedRatio, exact.Survival);
        return chance;
    }

    // Factors recorded together can fix the classes whatever their mortality, and each order of them is then a mode of its own. In a wrong
    // order the step between two classes is pressed against zero, where exchanging them costs little.
    private void TryExchange(int group)
    {
        NoUTurn.Point proposal = sampler.At(exact.Exchanged(point.Theta, group));
        if (Math.Log(random.NextDouble()) < proposal.LogDensity - point.LogDensity) Correct(proposal);
    }

    private NoUTurn.Point MoveTo(double[] theta)
    {
        NoUTurn.Point moved = sampler.At(theta);
        logRatio = exact.Evaluate(theta, null, null) - moved.LogDensity;
        survival = exact.Survival;
        return moved;
    }
}
