using Graunt.Graduation;
using Graunt.IO.Models;

namespace Graunt.IO.Graduation;

/// <summary>A care model is saved with the incidence and recovery that it was given, so that it opens without their files.</summary>
internal sealed class CareFormat : BasisFormat<CareBasis>
{
    public override string Kind => "care";

    protected override void Write(CareBasis basis, SavedObject saved) => saved
        .Put("active", basis.Curves.Active)
        .Put("disabled", basis.Curves.Disabled)
        .Put("incidence", basis.Curves.Incidence)
        .Put("incidence_rates", basis.Curves.KnownIncidence)
        .Put("recovery_rates", basis.Curves.Recovery)
        .Put("coefficients", basis.Coefficients)
        .Put("initial_disabled_share", basis.DisabledShare)
        .Put("data_ages", basis.DataAges);

    protected override CareBasis Read(SavedObject saved)
    {
        SplineSurface active = saved.Surface("active");
        SplineSurface? incidence = saved.Has("incidence") ? saved.Surface("incidence") : null;
        var curves = new CareCurves(active, saved.Surface("disabled"), incidence,
            incidence is null ? Rates("incidence_rates") : null, saved.Has("recovery_rates") ? Rates("recovery_rates") : null);
        ParameterDraws coefficients = saved.Draws("coefficients");
        double share = saved.Number("initial_disabled_share");
        SavedObject.Require(active.Columns == 1 && (incidence ?? active).Columns == 1 && OnSameAges(curves.Disabled)
            && OnSameAges(incidence ?? active),
            "the curves do not share their ages");
        SavedObject.Require(coefficients.Estimates.Length == curves.Size, "'coefficients' has the wrong size");
        SavedObject.Require(share is >= 0 and <= 1, "'initial_disabled_share' is not a share");
        return new CareBasis(curves, coefficients, share, saved.SpanOrNull("data_ages"));

        bool OnSameAges(SplineSurface other) => other.Age.First == active.Age.First && other.Age.Last == active.Age.Last;

        double[] Rates(string name)
        {
            double[] rates = saved.Numbers(name);
            SavedObject.Require(rates.Length == active.Age.Points && rates.All(rate => rate >= 0), $"'{name}' is not a rate for each age");
            return rates;
        }
    }
}
