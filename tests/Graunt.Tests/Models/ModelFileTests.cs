using System.Security.Cryptography;
using Graunt.IO;
using Graunt.Laws;
using Graunt.Tests.Laws;

namespace Graunt.Tests.Models;

public sealed class ModelFileTests : IDisposable
{
    private static readonly LawFit Fit = MortalityLaw.Hermite.Fit(SimulatedLives.Gompertz(2000, seed: 9),
        Terms.Parse("group(area, G0|G1) + log(score) + cut(duration, 2) + year"));

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void A_reopened_model_has_the_same_estimates_and_draws()
    {
        FittedModel reopened = ModelFile.Open(Saved());
        var profile = new Profile(("area", "G2"), ("score", "0.3"));
        Assert.Equal(Fit.Parameters, reopened.Parameters);
        Assert.Equal(Fit.Criteria.Bic, reopened.Criteria!.Bic);
        Assert.Equal(Fit.Basis.Draw(3, 11).Rate(81, profile, 4, 2020), reopened.Basis.Draw(3, 11).Rate(81, profile, 4, 2020));
    }

    [Fact]
    public void A_saved_model_holds_no_members_own_age_or_covariate()
    {
        var lives = (Lives)Fit.Data;
        string text = File.ReadAllText(Saved());
        double[] own = [.. lives.Entry, .. lives.Exit, .. ((NumericCovariate)lives.Column("score")).Values];
        Assert.DoesNotContain(own, value => text.Contains(Words.Exact(value)));
    }

    [Fact]
    public void New_line_endings_and_a_byte_order_mark_are_not_damage() =>
        Assert.Equal(Fit.Parameters,
            ModelFile.Open(workspace.Write("windows.json", "\uFEFF" + File.ReadAllText(Saved()).Replace("\n", "\r\n  "))).Parameters);

    [Fact]
    public void Any_damage_is_refused_or_harmless()
    {
        string text = File.ReadAllText(Saved());
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 300; trial++)
        {
            int at = random.Next(text.Length);
            string damaged = trial % 3 == 0 ? text[..at] : text[..at] + "7\"e{,]x-"[random.Next(8)] + text[(at + 1)..];
            try
            {
                Assert.Equal(Fit.Parameters, ModelFile.Open(workspace.Write("damaged.json", damaged)).Parameters);
            }
            catch (InputException error)
            {
                Assert.Contains("damaged.json", error.Message);
                refused++;
            }
        }
        Assert.InRange(refused, 290, 300);
    }

    [Fact]
    public void A_model_from_a_newer_version_asks_for_an_update() => Assert.Contains("newer version", Assert.Throws<InputException>(() =>
        ModelFile.Open(workspace.Write("new.json", File.ReadAllText(Saved()).Replace("\"format_version\": 1", "\"format_version\": 99"))))
            .Message);

    [Fact]
    public void A_model_records_its_input_and_is_never_saved_over_it()
    {
        string input = workspace.Write("cells.json.csv", File.ReadAllText(Workspace.Example("uk-scheme.csv")));
        LawFit fit = MortalityLaw.Gompertz.Fit(CellsFile.Read(input));
        Assert.Throws<InputException>(() => fit.Save(input));
        fit.Save(workspace.PathOf("model.json"));
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(input))),
            Assert.Single(ModelFile.Open(workspace.PathOf("model.json")).Inputs).Sha256);
        Assert.DoesNotContain(workspace.Folder, File.ReadAllText(workspace.PathOf("model.json")));
    }

    [Fact]
    public void A_failed_write_leaves_the_old_file_and_nothing_else()
    {
        string path = workspace.Write("old.txt", "before");
        Assert.Throws<OperationCanceledException>(() => OutputFile.Write(path, [], stream =>
        {
            stream.WriteByte(1);
            throw new OperationCanceledException();
        }));
        Assert.Equal("before", File.ReadAllText(Assert.Single(Directory.GetFiles(workspace.Folder))));
    }

    private string Saved()
    {
        Fit.Save(workspace.PathOf("model.json"));
        return workspace.PathOf("model.json");
    }
}
