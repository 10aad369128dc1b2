using Graunt.Forecasting;
using Graunt.Forecasting.Fitting;
using Graunt.IO.Models;

namespace Graunt.IO.Forecasting;

/// <summary>
/// A fit: each effect's estimates (NaN where there is none), and each cell's information. Age runs fastest, then duration.
/// </summary>
internal sealed class LeeCarterFormat : BasisFormat<LeeCarterBasis>
{
    public override string Kind => "lee-carter";

    protected override void Write(LeeCarterBasis basis, SavedObject saved)
    {
        (Layout layout, Grid data, EstimationError error) = (basis.Layout, basis.Layout.Data, basis.Error);
        double[] estimates = [.. error.Estimates.Select((value, i) => basis.Surface.Known[i] ? value : double.NaN)];
        var effects = new SavedObject();
        foreach ((int e, Effect effect) in layout.Effects.Index()) effects.Put(effect.Name, estimates[layout.Start(e)..layout.End(e)]);
        saved.Put("structure", layout.Structure.ToString())
            .Put("method", error.Method == LeeCarterMethod.Svd ? "svd" : "poisson")
            .Put("first_age", data.FirstAge).Put("ages", data.Ages)
            .Put("first_duration", data.FirstDuration).Put("durations", data.Durations)
            .Put("first_year", data.FirstYear).Put("years", data.Years)
            .Put("effects", effects)
            .Put("old_age_slope", basis.Surface.OldAgeSlope)
            .Put("last_year_residuals", basis.LastYearResiduals)
            .Put("cell_information", error.CellInformation)
            .Put("refits", error.Refits)
            .Put("offset", basis.Surface.Offset is { } offset ? Save(offset.Basis) : null);
    }

    protected override LeeCarterBasis Read(SavedObject saved)
    {
        var layout = new Layout(Structure.Parse(saved.Text("structure")), new Grid(saved.Whole("first_age"), saved.Whole("ages"),
            saved.Whole("first_duration"), saved.Whole("durations"), saved.Whole("first_year"), saved.Whole("years")));
        double[] values = [.. layout.Effects.SelectMany(effect => saved.Child("effects").Numbers(effect.Name))];
        double[] information = saved.Numbers("cell_information"), residuals = saved.Numbers("last_year_residuals");
        Matrix? refits = saved.Has("refits") ? saved.Matrix("refits") : null;
        SavedObject.Require(values.Length == layout.Count && information.Length == layout.Grid.Count
            && residuals.Length == layout.Grid.Ages * layout.Grid.Durations
            && (refits is null || (refits.Rows > 0 && refits.Columns == layout.Count)),
            "the effects do not match the structure");

        double[] estimates = Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : value);
        LeeCarterMethod method = saved.Text("method") == "svd" ? LeeCarterMethod.Svd : LeeCarterMethod.Poisson;
        var error = new EstimationError(layout, method, estimates, information);
        var surface = new Surface(layout, Array.ConvertAll(values, double.IsFinite),
            saved.Has("offset") ? new Offset(Open(saved.Child("offset"))) : null, saved.Number("old_age_slope"));
        return new LeeCarterBasis(surface, estimates, refits is null ? error : error.With(refits), residuals);
    }
}
