using System.Numerics.Tensors;
using Graunt.Pooling.Factors;

namespace Graunt.Pooling.Latent;

/// <summary>
/// The log posterior with every life's class and unknown levels summed out. The likelihood of survival given the known levels is raised
/// to <paramref name="power"/>: 1 for the posterior itself, 1 / log n for WBIC. One thread uses an instance.
/// </summary>
/// <remarks>
/// The free coordinates are the log of the mean rate over classes, the slope and tilts per decade, the logit of each e^step, and the
/// log-ratio coordinates of the shares. The data fixes the mean rate far better than any class's own, so using it straightens the main
/// ridge.
/// </remarks>
internal sealed class LatentPosterior(LatentProblem problem, SpellGroup[] spells, double power) : Likelihood
{
    private const double Decade = 10;

    private readonly LatentLayout layout = problem.Layout;
    private readonly ClassTable table = problem.Layout.Table;
    private readonly ClassKernel kernel = new(problem.Layout);
    private readonly int classes = problem.Layout.Classes, hazardSize = problem.Layout.HazardSize, patterns = problem.Data.Patterns.Length;
    private readonly double[] draw = new double[problem.Layout.Size], counts = new double[problem.Layout.Table.Size];
    private readonly double[] ratios = new double[problem.Layout.Classes], deathShares = new double[problem.Layout.Classes];
    private readonly double[] byLevel = new double[problem.Layout.Classes], bySlope = new double[problem.Layout.Classes];
    private readonly Matrix probabilities = new(problem.Involved.Length, problem.Layout.Classes);
    private readonly Matrix logWeights = new(problem.Involved.Length, problem.Layout.Classes);
    private readonly Matrix byWeight = new(problem.Involved.Length, problem.Layout.Classes);

    public override IReadOnlyList<string> Names { get; } =
        [.. problem.Layout.HazardNames, .. Enumerable.Repeat("the shares", problem.Layout.Table.Size - problem.Layout.Table.Blocks.Length)];

    public override Curvature Curvature => Curvature.None;

    public override double LongestStep => 1;

    /// <summary>The log-likelihood of survival given the known levels, at the last point evaluated.</summary>
    public double Survival { get; private set; }

    /// <summary>The draw at some coordinates, in a new array.</summary>
    public double[] Draw(double[] theta)
    {
        Unpack(theta);
        return [.. draw];
    }

    public double[] Coordinates(double[] at)
    {
        double[] theta = [.. at[..hazardSize].Select(value => value * Decade), .. ShareCoordinates(at)];
        for (int group = 1; group < classes; group++)
            theta[LatentLayout.Step(group)] = -Math.Log(Math.Exp(-at[LatentLayout.Step(group)]) - 1);
        theta[LatentLayout.Intercept] = 0;
        theta[LatentLayout.Intercept] = at[LatentLayout.Intercept] - Draw(theta)[LatentLayout.Intercept];
        return theta;
    }

    /// <summary>
    /// The coordinates at which a class, from 1, and the one before it have exchanged their shares and slopes but not their levels. Doing
    /// it twice changes nothing, and it keeps volumes, so it is a symmetric proposal.
    /// </summary>
    public double[] Exchanged(double[] theta, int group)
    {
        double[] at = Draw(theta), hazard = theta[..hazardSize];
        table.Exchange(at.AsSpan(hazardSize), group);
        if (layout.AgeInteraction)
        {
            double tilt = hazard[layout.Tilt(group)];
            hazard[group == 1 ? LatentLayout.Age : layout.Tilt(group - 1)] += tilt;
            hazard[layout.Tilt(group)] = -tilt;
            if (group + 1 < classes) hazard[layout.Tilt(group + 1)] += tilt;
        }
        return [.. hazard, .. ShareCoordinates(at)];
    }

    /// <summary>The log-ratio coordinates of a draw's shares.</summary>
    public IEnumerable<double> ShareCoordinates(double[] at) =>
        table.Blocks.SelectMany(block => Simplex.Coordinates(at.Skip(hazardSize + block.Start).Take(block.Length)));

    public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
    {
        Unpack(theta);
        if (!(draw[LatentLayout.Intercept] < Math.Log(LatentLayout.HighestRate))) return double.NegativeInfinity;
        kernel.SetDraw(draw);
        Array.Clear(byWeight.Values);
        Array.Clear(byLevel);
        Array.Clear(bySlope);
        double joint = 0, known = 0;
        foreach (SpellGroup group in spells)
        {
            kernel.SetWeights(logWeights.Row(group.Pattern), group.Died);
            joint += gradient is null
                ? kernel.LogLikelihood(group)
                : kernel.LogLikelihood(group, byWeight.Row(group.Pattern), byLevel, bySlope);
        }
        for (int pattern = 0; pattern < patterns; pattern++)
        {
            double total = 0, lives = problem.Data.PatternLives[pattern];
            for (int group = 0; group < classes; group++) total += probabilities[pattern, group];
            known += lives * Math.Log(total);
            for (int group = 0; group < classes; group++)
                byWeight[pattern, group] = (power * byWeight[pattern, group])
                    + ((1 - power) * lives * probabilities[pattern, group] / total);
        }
        Survival = joint - known;
        if (gradient is not null) Differentiate(gradient);
        return (power * Survival) + known + LogPrior();
    }

    private void Unpack(double[] theta)
    {
        Span<double> shares = draw.AsSpan(hazardSize);
        for (int block = 0; block < table.Blocks.Length; block++)
        {
            (int start, int length) = table.Blocks[block];
            Simplex.Shares(theta.AsSpan(hazardSize + start - block, length - 1), shares.Slice(start, length));
        }
        for (int pattern = 0; pattern <= patterns; pattern++)
        {
            for (int group = 0; group < classes; group++)
                probabilities[pattern, group] = table.Probability(problem.Involved[pattern][group], shares);
        }
        TensorPrimitives.Log<double>(probabilities.Values, logWeights.Values);
        for (int i = LatentLayout.Age; i < hazardSize; i++) draw[i] = theta[i] / Decade;

        double relative = 1, mean = deathShares[0] = probabilities[patterns, 0];
        for (int group = 1; group < classes; group++)
        {
            relative *= ratios[group] = 1 / (1 + Math.Exp(-theta[LatentLayout.Step(group)]));
            draw[LatentLayout.Step(group)] = Math.Log(ratios[group]);
            mean += deathShares[group] = relative * probabilities[patterns, group];
        }
        for (int group = 0; group < classes; group++) deathShares[group] /= mean;
        draw[LatentLayout.Intercept] = theta[LatentLayout.Intercept] - Math.Log(mean);
        ratios[0] = Math.Exp(draw[LatentLayout.Intercept]);
    }

    // Each density is with respect to the free coordinate, so it includes the Jacobian.
    private double LogPrior()
    {
        double value = (problem.Rates[0].Shape * draw[LatentLayout.Intercept]) - (problem.Rates[0].Rate * ratios[0]);
        for (int group = 1; group < classes; group++)
        {
            GammaPrior prior = problem.Rates[group];
            value += (prior.Shape * draw[LatentLayout.Step(group)]) - (prior.Rate * ratios[group]) + Math.Log(1 - ratios[group]);
            if (layout.AgeInteraction) value -= Math.Pow(draw[layout.Tilt(group)] / problem.Prior.InteractionDeviation, 2) / 2;
        }
        TensorPrimitives.Log(layout.Shares(draw), counts);
        return value + TensorPrimitives.Dot<double>(counts, problem.Concentrations);
    }

    private void Differentiate(double[] gradient)
    {
        double byIntercept = problem.Rates[0].Shape - (problem.Rates[0].Rate * ratios[0]), later = 0, laterSlopes = 0;
        foreach (double part in byLevel) byIntercept += power * part;
        gradient[LatentLayout.Intercept] = byIntercept;
        for (int group = classes - 1; group >= 0; group--)
        {
            // At a fixed mean rate, whatever raises a class's share of the deaths lowers the intercept.
            byWeight[patterns, group] = -byIntercept * deathShares[group];
            later += (power * byLevel[group]) + byWeight[patterns, group];
            laterSlopes += power * bySlope[group];
            if (group == 0) break;
            GammaPrior prior = problem.Rates[group];
            gradient[LatentLayout.Step(group)] = ((later + prior.Shape - (prior.Rate * ratios[group])) * (1 - ratios[group]))
                - ratios[group];
            if (!layout.AgeInteraction) continue;
            gradient[layout.Tilt(group)] = (laterSlopes - (draw[layout.Tilt(group)] / Math.Pow(problem.Prior.InteractionDeviation, 2)))
                / Decade;
        }
        gradient[LatentLayout.Age] = laterSlopes / Decade;

        ReadOnlySpan<double> shares = layout.Shares(draw);
        problem.Concentrations.CopyTo(counts, 0);
        for (int pattern = 0; pattern <= patterns; pattern++)
        {
            for (int group = 0; group < classes; group++)
                table.Spread(byWeight[pattern, group], problem.Involved[pattern][group], probabilities[pattern, group], shares, counts);
        }
        for (int block = 0; block < table.Blocks.Length; block++)
        {
            (int start, int length) = table.Blocks[block];
            Simplex.Gradient(counts.AsSpan(start, length), shares.Slice(start, length),
                gradient.AsSpan(hazardSize + start - block, length - 1));
        }
    }
}
