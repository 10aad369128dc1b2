using Graunt.IO.Models;
using Graunt.MultiState;

namespace Graunt.IO.MultiState;

internal sealed class MarkovFormat : BasisFormat<MarkovBasis>
{
    public override string Kind => "multistate";

    protected override void Write(MarkovBasis basis, SavedObject saved) => saved
        .Put("transitions", basis.Model.Transitions.Select((transition, move) => new SavedObject()
            .Put("transition", transition.ToString())
            .Put("columns", basis.Layout.Columns[move].Select(column => (double)column))))
        .Put("design", basis.Layout.Design)
        .Put("start_age", basis.Layout.StartAge)
        .Put("terms", basis.Layout.Names)
        .Put("parameters", basis.Draws)
        .Put("data_ages", basis.DataAges)
        .Put("first_visits", basis.FirstVisits is { } mix ? new SavedObject().Put("age", mix.Age).Put("shares", mix.Shares) : null);

    protected override MarkovBasis Read(SavedObject saved)
    {
        SavedObject[] transitions = saved.Children("transitions");
        var model = new MultiStateModel(transitions.Select(transition => Transition.Parse(transition.Text("transition"))));
        int[][] columns = [.. transitions.Select(transition => Array.ConvertAll(transition.Numbers("columns"), column => (int)column))];
        var layout = new ParameterLayout(model, saved.Design("design"), columns, saved.NumberOrNull("start_age"));
        ParameterDraws draws = saved.Draws("parameters");
        StateMix? mix = saved.Has("first_visits")
            ? new(saved.Child("first_visits").Number("age"), saved.Child("first_visits").Numbers("shares"))
            : null;
        SavedObject.Require(draws.Estimates.Length == layout.Count && saved.Texts("terms").SequenceEqual(layout.Names),
            "its parameters do not match its transitions");
        SavedObject.Require(mix is null || mix.Shares.Length == model.States.Count, "its shares do not match its states");
        return new MarkovBasis(layout, draws, saved.SpanOrNull("data_ages"), mix);
    }
}
