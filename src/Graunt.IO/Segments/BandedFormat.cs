using Graunt.IO.Models;
using Graunt.Segments;

namespace Graunt.IO.Segments;

/// <summary>Cox and additive models are saved as rates by bands of whole ages, never as the steps at each death.</summary>
internal sealed class BandedFormat : BasisFormat<BandedBasis>
{
    public override string Kind => "banded-baseline";

    protected override void Write(BandedBasis basis, SavedObject saved) => saved
        .Put("additive", basis.Link == HazardLink.Additive)
        .Put("design", basis.Design)
        .Put("effects", basis.Effects.Select(effects => new SavedObject().Put("coefficients", effects)))
        .Put("baselines", basis.Baselines.Select(baseline => new SavedObject()
            .Put("stratum", baseline.Stratum.Values.Select(level => new SavedObject().Put("name", level.Name).Put("level", level.Value)))
            .Put("bands", baseline.Bands.Select(WriteBand))));

    protected override BandedBasis Read(SavedObject saved)
    {
        Design design = saved.Design("design");
        ParameterDraws[] effects = [.. saved.Children("effects").Select(set => set.Draws("coefficients"))];
        Baseline[] baselines = [.. saved.Children("baselines").Select(baseline => new Baseline(
            new Profile(baseline.Children("stratum").Select(level => (level.Text("name"), level.Text("level")))),
            [.. baseline.Children("bands").Select(ReadBand)]))];
        int size = design.Columns.Count;
        SavedObject.Require(effects.All(set => set.Estimates.Length == size), "'effects' has the wrong size");
        SavedObject.Require(baselines.Length > 0 && baselines.All(baseline => baseline.Bands.Length > 0), "a baseline is missing");
        foreach (AgeBand band in baselines.SelectMany(baseline => baseline.Bands))
        {
            SavedObject.Require(band.From >= 0 && band.To > band.From && band.To <= Lives.OldestAge + 1, "a band's ages are invalid");
            SavedObject.Require(band.Centre.Length == size && (uint)band.Effects < effects.Length, "a band does not match 'effects'");
        }
        return new BandedBasis(saved.Flag("additive") ? HazardLink.Additive : HazardLink.Proportional, design, baselines, effects);
    }

    private static SavedObject WriteBand(AgeBand band) => new SavedObject()
        .Put("from", band.From)
        .Put("to", band.To)
        .Put("mean_age", band.MeanAge)
        .Put("rate", band.Rate)
        .Put("relative_variance", band.Variance)
        .Put("centre", band.Centre)
        .Put("effects", band.Effects)
        .Put("loading", band.Loading);

    private static AgeBand ReadBand(SavedObject saved) =>
        new(saved.Whole("from"), saved.Whole("to"), saved.Number("mean_age"), saved.Number("rate"), saved.Number("relative_variance"),
            saved.Numbers("centre"))
        {
            Effects = saved.Whole("effects"),
            Loading = saved.Has("loading") ? saved.Numbers("loading") : null,
        };
}
