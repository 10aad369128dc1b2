namespace Graunt.MultiState;

/// <summary>Builds a multi-state basis from parameters named as a fit names them.</summary>
internal static class DefinedModel
{
    public static FittedModel Of(MultiStateModel model, (string Term, double Value)[] given, double? startAge)
    {
        if (model.Transitions.FirstOrDefault(transition => transition.Terms is not null) is { } restricted)
            throw new InputException($"terms= does not apply to a defined model, whose parameters say what acts on {restricted.Move}. "
                + "Leave it out.");
        var values = new Dictionary<string, double>();
        foreach ((string term, double value) in given)
        {
            if (!double.IsFinite(value)) throw new InputException($"The parameter {term} must be a finite number.");
            if (!values.TryAdd(term.Trim(), value)) throw new InputException($"The parameter {term} is given twice. Keep one.");
        }
        foreach (Transition transition in model.Transitions) FromShapeAndScale(transition, values);

        string[][] covariates = [.. model.Transitions.Select(transition => Covariates(transition, values))];
        string[] columns = [.. covariates.SelectMany(names => names).Distinct()];
        Design design = Design.FromNames(columns);
        if (design.Columns.FirstOrDefault(column => !column.IsFixed) is { } clock)
            throw new InputException($"{clock.Name} is not a parameter of that transition's law, and a covariate cannot change with time. "
                + "Leave it out.");
        if (design.Variables.Any(variable => variable.Name.Equals(MultiStateBasis.StateVariable, StringComparison.OrdinalIgnoreCase)))
            throw new InputException("A covariate cannot be named state. Rename it.");
        var layout = new ParameterLayout(model, design,
            [.. covariates.Select(names => names.Select(name => Array.IndexOf(columns, name)).ToArray())], startAge);
        foreach (string unknown in values.Keys.Except(layout.Names))
        {
            throw new InputException(startAge is null && unknown.StartsWith(ParameterLayout.InitialPrefix, StringComparison.Ordinal)
                ? $"{unknown} needs the age at which it holds. Give --start-age."
                : $"The model has no parameter {unknown}.{Words.Suggest(unknown, layout.Names)} Its own are {Words.List(layout.Names)}.");
        }
        if (layout.Names.Take(layout.Initial).Where(name => !values.ContainsKey(name)).ToArray() is [_, ..] missing)
            throw new InputException($"The model needs {Words.List(missing)}. Give each, as in --parameter \"{missing[0]}=VALUE\".");

        double[] estimates = [.. layout.Names.Take(layout.Initial).Select(name => values[name]),
            .. Weights([.. layout.Names.Skip(layout.Initial)], values)];
        var basis = new MarkovBasis(layout, ParameterDraws.Known(estimates), null, null);
        if (startAge is { } age) basis.RequireAge(age);
        Dictionary<string, string> options = Nesting.Options(model, new MultiStateOptions { StartAge = startAge });
        options.Remove("likelihood");
        return new FittedModel(MultiStateFit.MethodName, basis, Provenance.None, [])
        { Parameters = ParameterList.Of(basis, []), Options = options };
    }

    // μ = shape / scale · (x / scale)^(shape - 1).
    private static void FromShapeAndScale(Transition transition, Dictionary<string, double> values)
    {
        string prefix = $"{transition.Move}:";
        bool hasShape = values.Remove(prefix + "shape", out double shape), hasScale = values.Remove(prefix + "scale", out double scale);
        if (!hasShape && !hasScale) return;
        if (transition.Law != IntensityLaw.Weibull)
            throw new InputException($"{transition.Move} is not a Weibull law, so it has no shape or scale.");
        if (!(shape > 0 && scale > 0 && values.TryAdd(prefix + "intercept", Math.Log(shape) - (shape * Math.Log(scale)))
            && values.TryAdd(prefix + "log(age)", shape - 1)))
            throw new InputException($"Give {transition.Move} either a shape and a scale, both above zero, or an intercept and log(age).");
    }

    private static string[] Covariates(Transition transition, Dictionary<string, double> values)
    {
        string prefix = $"{transition.Move}:";
        string[] own = ParameterLayout.AgeTerms(transition);
        string[] others = [.. values.Keys.Where(name => name.StartsWith(prefix, StringComparison.Ordinal))
            .Select(name => name[prefix.Length..]).Except(own)];
        string? foreign = Array.Find(others, name => name is "age" or "log(age)" || name.StartsWith("intercept", StringComparison.Ordinal));
        return foreign is not null
            ? throw new InputException($"{transition.Move} has no parameter {foreign}. Its own are {Words.List(own)}.")
            : others;
    }

    // One state may be left out, and takes what remains.
    private static IEnumerable<double> Weights(string[] names, Dictionary<string, double> values)
    {
        double[] shares = [.. names.Where(values.ContainsKey).Select(name => values[name])];
        double rest = 1 - shares.Sum();
        bool valid = shares.All(share => share >= 0) && (shares.Length == names.Length - 1 ? rest > -1e-9 : Math.Abs(rest) < 1e-6);
        return valid || names.Length == 0
            ? names.Select(name => Math.Log(values.GetValueOrDefault(name, shares.Length == names.Length - 1 ? Math.Max(rest, 0) : 0)))
            : throw new InputException($"At --start-age, {Words.List(names)} must be shares that add up to 1. "
                + "One may be left out, to take the rest.");
    }
}
