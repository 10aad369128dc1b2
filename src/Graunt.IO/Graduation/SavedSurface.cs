using Graunt.Graduation;
using Graunt.IO.Models;

namespace Graunt.IO.Graduation;

/// <summary>The saved form of a spline surface: its axes, from which the basis functions follow.</summary>
internal static class SavedSurface
{
    public static SavedObject Put(this SavedObject saved, string name, SplineSurface? surface) => saved.Put(name, surface is null
        ? null
        : new SavedObject().Put("age", Save(surface.Age)).Put("across", surface.Columns > 1 ? Save(surface.Across) : null));

    public static SplineSurface Surface(this SavedObject parent, string name)
    {
        SavedObject saved = parent.Child(name);
        return new SplineSurface(Axis(saved.Child("age"), Lives.OldestAge),
            saved.Has("across") ? Axis(saved.Child("across"), 9999) : SplineAxis.Single);
    }

    private static SavedObject Save(SplineAxis axis) =>
        new SavedObject().Put("first", axis.First).Put("last", axis.Last).Put("knot_spacing", axis.KnotSpacing).Put("order", axis.Order);

    private static SplineAxis Axis(SavedObject saved, double highest)
    {
        var axis = new SplineAxis(saved.Whole("first"), saved.Whole("last"), saved.NumberOrNull("knot_spacing"), saved.Whole("order"));
        SavedObject.Require(axis is { First: >= 0, KnotSpacing: null or >= 1, Order: >= 1 and <= 4 } && axis.Last >= axis.First
            && axis.Last <= highest,
            "an axis of the spline is invalid");
        return axis;
    }
}
