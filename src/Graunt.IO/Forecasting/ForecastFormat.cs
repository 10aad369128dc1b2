using Graunt.Forecasting;
using Graunt.Forecasting.Projection;
using Graunt.IO.Models;

namespace Graunt.IO.Forecasting;

/// <summary>A forecast: its fit and the choices made. The time series follow from those, and paths from a seed.</summary>
internal sealed class ForecastFormat : BasisFormat<ForecastBasis>
{
    private static readonly string[] JumpOffs = ["fitted", "observed"], Uncertainties = ["process", "drift", "full"];

    public override string Kind => "lee-carter-forecast";

    protected override void Write(ForecastBasis basis, SavedObject saved)
    {
        var indices = new SavedObject();
        foreach ((int e, Effect effect) in basis.Layout.Effects.Index())
            indices.Put(effect.Name, effect.IsIndex ? IndexModels.Names[(int)basis.Rules.Models[e]] : null);
        saved.Put("indices", indices)
            .Put("jump_off", JumpOffs[(int)basis.Rules.JumpOff])
            .Put("uncertainty", Uncertainties[(int)basis.Rules.Uncertainty])
            .Put("fit", Save(basis.Fit));
    }

    protected override ForecastBasis Read(SavedObject saved)
    {
        var fit = Open(saved.Child("fit")) as LeeCarterBasis ?? throw new InvalidDataException("the forecast is not of a Lee-Carter fit");
        SavedObject indices = saved.Child("indices");
        return new ForecastBasis(fit, new ForecastRules(
            IndexModels.Chosen(fit.Layout.Structure,
                indices.Names.Select(name => (name, (IndexModel)Choice(indices, name, IndexModels.Names)))),
            (JumpOff)Choice(saved, "jump_off", JumpOffs),
            (ForecastUncertainty)Choice(saved, "uncertainty", Uncertainties)));
    }

    private static int Choice(SavedObject saved, string name, string[] choices) =>
        Array.IndexOf(choices, saved.Text(name)) is >= 0 and int found
            ? found
            : throw new NotSupportedException($"'{saved.Text(name)}' for {name}");
}
