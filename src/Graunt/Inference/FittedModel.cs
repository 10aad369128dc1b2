namespace Graunt.Inference;

/// <summary>One term's estimate on the user's scale.</summary>
/// <param name="Term">Its name, such as <c>intercept</c>, <c>sex=M</c> or <c>age:sex=M</c>.</param>
/// <param name="Estimate">Its value with standard error and limits; null where the data gives it no finite value.</param>
public sealed record Parameter(string Term, Estimate? Estimate);

/// <summary>A maximised log-likelihood and the criteria that follow from it.</summary>
public sealed record FitCriteria
{
    internal FitCriteria(double logLikelihood, double freeParameters, double observations, string data) =>
        (LogLikelihood, FreeParameters, Observations, Data) = (logLikelihood, freeParameters, observations, data);

    /// <summary>The log-likelihood, without factorials.</summary>
    public double LogLikelihood { get; }

    /// <summary>The number of free parameters; the effective number for a smoothed model.</summary>
    public double FreeParameters { get; }

    /// <summary>The n of BIC: the lives, the cells with exposure, or the visits that show a state or a death.</summary>
    public double Observations { get; }

    /// <summary>2k - 2 log L; lower is better.</summary>
    public double Aic => (2 * FreeParameters) - (2 * LogLikelihood);

    /// <summary>k log n - 2 log L; lower is better.</summary>
    public double Bic => (FreeParameters * Math.Log(Observations)) - (2 * LogLikelihood);

    /// <summary>The fingerprint of the observations.</summary>
    internal string Data { get; }

    /// <summary>
    /// What the likelihood is of. Only models of one kind can be compared: a partial likelihood is not on the scale of a full one.
    /// </summary>
    internal string Kind { get; init; } = "full";

    /// <summary>The model's form apart from its terms, such as "gompertz"; null if it takes no likelihood-ratio test.</summary>
    internal string? Form { get; init; }

    /// <summary>The simpler forms that this one contains, each with the number of parameters that then lie on their boundary.</summary>
    internal IReadOnlyDictionary<string, int> Contains { get; init; } = new Dictionary<string, int>();

    /// <summary>The model's terms. It is nested in a model of the same or a containing form that has all of them.</summary>
    internal IReadOnlyList<string> Terms { get; init; } = [];
}

/// <summary>What every fit has in common, and all that a saved model keeps. It holds no member's data.</summary>
public class FittedModel
{
    internal FittedModel(string method, Basis basis, Provenance provenance, IEnumerable<Warning> warnings)
    {
        (Method, Basis, Inputs, Selections) = (method, basis, provenance.Inputs, provenance.Selections);
        Warnings = [.. provenance.Warnings.Concat(warnings).Distinct()];
    }

    /// <summary>The method, as the command names it: "law", "cox", "lee-carter".</summary>
    public string Method { get; }

    /// <summary>The rates, with their uncertainty.</summary>
    public Basis Basis { get; }

    /// <summary>The estimates, in the model's order.</summary>
    public IReadOnlyList<Parameter> Parameters { get; internal init; } = [];

    /// <summary>The log-likelihood and criteria; null for a model that was not fitted by maximum likelihood.</summary>
    public FitCriteria? Criteria { get; internal init; }

    /// <summary>The options that it was fitted with, by the names of the command's flags.</summary>
    public IReadOnlyDictionary<string, string> Options { get; internal init; } = new Dictionary<string, string>();

    /// <summary>The files that it was fitted to.</summary>
    public IReadOnlyList<InputFile> Inputs { get; }

    /// <summary>What reading the data and fitting found.</summary>
    public IReadOnlyList<Warning> Warnings { get; }

    /// <summary>The selections applied to the inputs, in words.</summary>
    internal IReadOnlyList<string> Selections { get; }

    /// <summary>The estimate of a term, such as "sex=M". An unknown term, or one without an estimate, is refused.</summary>
    public Estimate this[string term] =>
        Parameters.FirstOrDefault(p => p.Term == term) is { } parameter
            ? parameter.Estimate ?? throw new InputException($"The data gives {term} no finite estimate; the model's warnings say why.")
            : throw new InputException($"The model has no term '{term}'.{Words.Suggest(term, Parameters.Select(p => p.Term))} "
                + $"Its terms are {Words.List(Parameters.Select(p => p.Term))}.");
}
