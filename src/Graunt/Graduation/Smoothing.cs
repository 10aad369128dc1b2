namespace Graunt.Graduation;

/// <summary>How log rates are smoothed along one axis.</summary>
public sealed record Smoothing
{
    /// <summary>Years between knots, at least 1. By default 5 for age and calendar year, and 1 for duration.</summary>
    public double? KnotSpacing
    {
        get;
        init => field = value is null or (>= 1 and <= 1000)
            ? value
            : throw new InputException($"Knots cannot be {Words.Number(value.Value)} years apart. Give a --knot-spacing from 1 to 1000.");
    }

    /// <summary>
    /// The order of the differences that are penalised, from 1 to 4; 2 by default. Past the data, log rates level off with order 1,
    /// follow a line with order 2 and a parabola with order 3.
    /// </summary>
    public int Order
    {
        get;
        init => field = value is >= 1 and <= 4
            ? value
            : throw new InputException($"A penalty cannot have order {value}. Give an --order from 1 to 4.");
    } = 2;

    /// <summary>The λ of the penalty, λ/2 times the sum of squared differences. If null, the criterion chooses it.</summary>
    public double? Lambda
    {
        get;
        init => field = value is null or (>= 0 and <= 1e14)
            ? value
            : throw new InputException($"The smoothing cannot be {Words.Number(value.Value)}. Give a --lambda from 0 to 1e14.");
    }
}

/// <summary>What chooses the smoothing where it is not given.</summary>
public enum SmoothingCriterion
{
    /// <summary>Deviance plus log n for each effective parameter, n being the cells fitted. It gives the smoothest curves.</summary>
    Bic,

    /// <summary>Deviance plus 2 for each effective parameter.</summary>
    Aic,

    /// <summary>The marginal likelihood of the smoothing, by Laplace's approximation.</summary>
    Reml,
}
