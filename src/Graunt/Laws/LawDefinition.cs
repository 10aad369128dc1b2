namespace Graunt.Laws;

/// <summary>Builds a law's basis from parameters named as a fit names them.</summary>
internal static class LawDefinition
{
    public static FittedModel Build(MortalityLaw law, (string Term, double Value)[] given)
    {
        var values = new Dictionary<string, double>();
        foreach ((string term, double value) in given.Select(parameter => FromTextbook(law, parameter.Term.Trim(), parameter.Value)))
        {
            if (!double.IsFinite(value)) throw new InputException($"The parameter {term} must be a finite number.");
            if (!values.TryAdd(term, value)) throw new InputException($"The parameter {term} is given twice. Keep one.");
        }

        IReadOnlyList<string> own = new LawStructure(law, Design.Empty, LawStructure.UsualHermiteFrom).Names;
        if (own.Where(name => !values.ContainsKey(name)).ToArray() is [_, ..] missing)
            throw new InputException($"The {law.Title} law needs {Words.List(missing)}. Give each, as in --parameter {missing[0]}=VALUE.");
        if (values.Keys.Except(own).FirstOrDefault(name => name is "age" or "oldest" or "makeham" or "beard") is { } foreign)
            throw new InputException($"The {law.Title} law has no parameter {foreign}. Its own are {Words.List(own)}.");

        var structure = new LawStructure(law, Design.FromNames([.. values.Keys.Except(own)]), LawStructure.UsualHermiteFrom);
        double[] estimates = [.. structure.Names.Select(name => values[name])];
        var basis = new LawBasis(structure, ParameterDraws.Known(LawBasis.Held(structure, estimates)), null, null);
        return new FittedModel("law", basis, Provenance.None, [])
        {
            Parameters = [.. structure.Names.Zip(estimates, (name, value) => new Parameter(name, Estimate.Known(value)))],
            Options = new Dictionary<string, string> { ["law"] = law.Name },
        };
    }

    private static (string Term, double Value) FromTextbook(MortalityLaw law, string term, double value)
    {
        if ((law != MortalityLaw.Gompertz && law != MortalityLaw.Makeham) || term is not ("A" or "B" or "c")) return (term, value);
        return value > 0
            ? (term switch { "A" => "makeham", "B" => "intercept", _ => "age" }, Math.Log(value))
            : throw new InputException($"{term} in A + B·c^x must be above zero. For A = 0, use the Gompertz law.");
    }
}
