using System.Numerics;
using System.Runtime.CompilerServices;

namespace Graunt.Laws;

/// <summary>
/// Any law, as a sum over points of d·log μ - w·μ with μ = (A + e^η) / (1 + B·e^η). A cell is one point. A spell is its quadrature nodes,
/// which carry the weights w, and its end, which carries the death. Each vector lane is a spell.
/// </summary>
internal static class QuadratureSpells
{
    private static readonly Quadrature Rule = new(6);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Evaluate(SpellBlock block, MortalityLaw law, TimeFunction[] functions, bool cells, bool derivatives)
    {
        int count = functions.Length, channels = block.Coefficients.Length;
        int makeham = law.HasMakeham ? count : -1, beard = law.Plateau == Plateau.Fitted ? channels - 1 : -1;
        Span<Vector<double>> time = stackalloc Vector<double>[count], score = stackalloc Vector<double>[channels];
        Span<Vector<double>> information = channels <= 16
            ? stackalloc Vector<double>[block.Information.Length]
            : new Vector<double>[block.Information.Length];
        Vector<double> one = Vector<double>.One, zero = Vector<double>.Zero, bound = new(300);
        bool logAge = law.Curve == AgeCurve.Power && !cells;
        int nodes = cells ? 0 : Rule.Nodes.Length;

        for (int i = 0; i < block.Count; i += Vector<double>.Count)
        {
            Vector<double> length = new(block.Length, i), deaths = new(block.Deaths, i), value = zero;
            Vector<double> a = makeham < 0 ? zero : Vector.Exp(new Vector<double>(block.Coefficients[makeham], i));
            Vector<double> b = beard >= 0
                ? Vector.Exp(new Vector<double>(block.Coefficients[beard], i)) : law.Plateau == Plateau.One ? one : zero;
            Clocks start = new(new(block.Age, i), new(block.Duration, i), new(block.Year, i)), middle = start.After(length * 0.5);
            Vector<double> logLength = logAge ? Vector.Log(one + (length / start.Age)) : zero;
            score.Clear();
            information.Clear();

            for (int node = 0, last = cells || !Vector.EqualsAll(deaths, zero) ? nodes : nodes - 1; node <= last; node++)
            {
                Vector<double> d = zero, w = zero, elapsed = length;
                if (cells) (d, w, elapsed) = (deaths, new(block.Exposure, i), length * 0.5);
                else if (node == nodes) d = deaths;
                else if (!logAge) (w, elapsed) = (length * Rule.Weights[node], length * Rule.Nodes[node]);
                else
                {
                    Vector<double> age = start.Age * Vector.Exp(logLength * Rule.Nodes[node]);
                    (w, elapsed) = (age * logLength * Rule.Weights[node], age - start.Age);
                }

                Clocks now = start.After(elapsed);
                Vector<double> eta = zero;
                for (int k = 0; k < count; k++)
                    eta += new Vector<double>(block.Coefficients[k], i) * (time[k] = functions[k].At(now, middle));
                Vector<double> e = Vector.Exp(Vector.Min(Vector.Max(eta, -bound), bound)), damping = one / (one + (b * e));
                Vector<double> ageing = e * damping, constant = a * damping, rate = ageing + constant, share = b * ageing;
                value -= w * rate;
                if (node == nodes) value += d * Vector.Log(rate);
                if (!derivatives) continue;

                // The score is r·μ' and the information s·μ'μ' - r·μ'', with r = d/μ - w and s = d/μ². μ's derivative in makeham is
                // 'constant'.
                Vector<double> r = -w, s = zero, byBeard = -rate * share, byEta = ageing + byBeard, bend = one - (2 * share);
                if (node == nodes) (r, s) = (r + (d / rate), d / (rate * rate));
                Vector<double> etaEta = byEta * ((s * byEta) - (r * bend));
                for (int k = 0, pair = 0; k < count; k++)
                {
                    score[k] += r * byEta * time[k];
                    for (int l = 0; l <= k; l++) information[pair++] += etaEta * time[k] * time[l];
                }
                if (makeham >= 0)
                {
                    score[makeham] += r * constant;
                    for (int k = 0; k < count; k++)
                        information[SpellBlock.Pair(makeham, k)] += constant * ((s * byEta) + (r * share)) * time[k];
                    information[SpellBlock.Pair(makeham, makeham)] += constant * ((s * constant) - r);
                }
                if (beard >= 0)
                {
                    score[beard] += r * byBeard;
                    Vector<double> etaBeard = (s * byEta * byBeard) - (r * ((byBeard * bend) - (ageing * share)));
                    for (int k = 0; k < count; k++) information[SpellBlock.Pair(beard, k)] += etaBeard * time[k];
                    if (makeham >= 0) information[SpellBlock.Pair(beard, makeham)] += constant * ((s * byBeard) + (r * share));
                    information[^1] += byBeard * ((s * byBeard) - (r * bend));
                }
            }

            value.CopyTo(block.Value, i);
            if (!derivatives) continue;
            for (int k = 0; k < score.Length; k++) score[k].CopyTo(block.Score[k], i);
            for (int pair = 0; pair < information.Length; pair++) information[pair].CopyTo(block.Information[pair], i);
        }
    }
}
