using Graunt.IO;
using Graunt.Pooling;
using Graunt.Reports;
using Graunt.Valuation;

namespace Graunt.Tests.Pooling;

public sealed class PoolingCommandTests : IDisposable
{
    private const string Shares = "area,benefit,share\nA,High,5\nB,High,13\nC,High,12\nA,Low,20\nB,Low,38\nC,Low,12\n";

    private static readonly string[] Quick = ["--chains", "2", "--draws", "100", "--warm-up", "100", "--thin", "1"];

    private readonly Workspace workspace = new();
    private readonly string[] files;

    public PoolingCommandTests() => files = SimulatedSchemes.Write(SimulatedSchemes.Four(1, 200), workspace);

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void Fit_pooled_shows_the_missingness_and_writes_each_members_weights()
    {
        JsonResult result = Workspace.Json(["fit", "pooled", .. files, "--terms", "benefit + area + scheme", "--members",
            "--out", workspace.PathOf("members.csv"), "--out", workspace.PathOf("report.html")]);
        Assert.Equal(200, result.Cell("missingness", "lives", ("scheme", "s1"), ("benefit", "missing"), ("area", "recorded")));
        Assert.Single(result.Rows("parameters", ("term", "scheme=s3")));
        Assert.Equal(1, "ABC".Sum(area => result.Cell("members", $"area={area}", ("scheme", "s3"), ("line", 2))), 1e-12);
        Assert.Equal(701, File.ReadAllLines(workspace.PathOf("members.csv")).Length);
        Assert.Contains("Profile likelihood of area=C", File.ReadAllText(workspace.PathOf("report.html")));
    }

    [Fact]
    public void The_patterns_of_a_scheme_are_stacked_and_do_not_overlap()
    {
        Chart chart = new Chart("Lives", "Scheme", "Lives").Stack("both", [(0, 5), (1, 2)], 0.6).Stack("none", [(1, 3), (2, 4)], 0.6);
        Assert.Equal([2, 0], chart.Series[1].Lower!);
        Assert.Equal([5, 4], chart.Series[1].Y);
    }

    [Fact]
    public void A_composition_file_may_be_in_percentages_and_in_any_order_and_is_recorded_as_an_input()
    {
        JsonResult result = Workspace.Json(["fit", "pooled", .. files[..2], "--terms", "benefit + area",
            "--composition", workspace.Write("shares.csv", Shares), "--save", workspace.PathOf("model.json")]);
        Assert.Equal(0.38, result.Cell("composition", "share", ("benefit", "Low"), ("area", "B")), 1e-12);
        Assert.Equal("shares.csv", ModelFile.Open(workspace.PathOf("model.json")).Inputs[^1].Name);
    }

    [Theory]
    [InlineData("C,Low,12\n", "", "add to 88")]
    [InlineData("C,Low,12", "D,Low,12", "shares.csv, line 7: among the lives, area has no level 'D'")]
    [InlineData("C,Low,12", "B,Low,12", "shares.csv, line 7")]
    [InlineData("C,Low,12", "C,Low,-12", "not a proportion")]
    [InlineData("C,Low,12", ",Low,12", "a level is missing")]
    [InlineData("A,High,5\nB,High,13", "A,High,0\nB,High,18", "s2.csv, line")]
    public void A_composition_that_does_not_fit_is_refused_with_its_place(string old, string changed, string expected)
    {
        string shares = workspace.Write("shares.csv", Shares.Replace(old, changed));
        Assert.Contains(expected, Workspace.Refusal(["fit", "pooled", .. files, "--terms", "benefit + area", "--composition", shares]));
    }

    [Theory]
    [InlineData("pooled", "no factor to pool over")]
    [InlineData("pooled --terms benefit+area --factors benefit", "area is blank")]
    [InlineData("pooled --terms benefit --composition perscheme", "Did you mean 'per-scheme'?")]
    [InlineData("latent", "needs --factors")]
    [InlineData("latent --factors benfit", "Did you mean 'benefit'?")]
    [InlineData("latent --factors benefit --classes 0", "from 1 to 10")]
    [InlineData("latent --factors benefit --criterion wbic", "does not apply")]
    [InlineData("latent --factors benefit --prior-interaction 0.1", "does not apply")]
    [InlineData("latent --factors benefit --prior-step 0,1", "shape above zero")]
    [InlineData("latent --factors benefit --centre 140", "outside the ages")]
    public void Bad_options_are_refused(string arguments, string expected) =>
        Assert.Contains(expected, Workspace.Refusal(["fit", .. arguments.Split(' '), .. files]));

    [Fact]
    public void A_number_that_one_file_lacks_is_refused_unless_it_is_a_factor()
    {
        string coded = workspace.Write("coded.csv", File.ReadAllText(files[1]).Replace(",A", ",1").Replace(",B", ",2").Replace(",C", ",3"));
        Assert.Contains("--factor area", Workspace.Refusal("fit", "pooled", coded, files[3], "--terms", "area"));
        Assert.Equal(Workspace.Json("fit", "pooled", files[1], files[3], "--terms", "area").Statistic("log_likelihood"),
            Workspace.Json("fit", "pooled", coded, files[3], "--terms", "area", "--factor", "area").Statistic("log_likelihood"), 1e-9);
    }

    [Fact]
    public void A_misspelt_header_does_not_pass_silently_for_an_unknown_factor()
    {
        string model = workspace.PathOf("model.json"), book = workspace.Write("book.csv", "age,amount,benefit,aera\n70,100,Low,A\n");
        string misspelt = workspace.Write("misspelt.csv", File.ReadAllText(files[1]).Replace("area", "aera"));
        Lives lives = LivesFile.Read([misspelt, files[2]]);
        PooledFit fit = PooledSchemes.Fit(lives, Terms.Parse("area"), new() { Starts = 1 });
        Assert.Contains(fit.Warnings, w => w.Code == "similar-column");
        Assert.Contains(LatentClasses.Fit(lives, ["area"], new() { Classes = [1], Chains = 1, Draws = 50, Thin = 1 })
            .Warnings, w => w.Code == "similar-column" && w.Message.Contains("aera"));

        fit.Save(model);
        var options = new CapitalOptions { Interest = Interest.Annual(0.01), Draws = 20 };
        Assert.Contains(fit.Basis.Capital(BookFile.Read(book), options).Warnings,
            w => w.Code == "unknown-factor" && w.Message.Contains("Did you mean 'aera'?"));
        string[] capital = ["capital", model, book, "--interest", "0.01", "--draws", "20"];
        Assert.DoesNotContain("unknown-factor", Workspace.Json([.. capital, "--set", "area="]).WarningCodes);
        Assert.Contains("unknown-factor", Workspace.Json("simulate", model, book, "--term", "5").WarningCodes);
        Assert.Contains("unknown-factor", Workspace.Json("expose", misspelt, "--by", "age", "--expected", model).WarningCodes);
    }

    [Fact]
    public void Fit_latent_splits_a_factor_that_each_scheme_codes_for_itself()
    {
        string weights = workspace.Write("weights.csv", "area_s1,class,weight\n,0,4\nA,1,2\n");
        JsonResult result = Workspace.Json(["fit", "latent", .. files, "--factors", "area", "--coded-by-scheme", "area",
            "--form", "reduced", "--members", "--prior-shares", weights,
            "--age-interaction", .. Quick, "--out", workspace.PathOf("report.html")]);
        Assert.Equal(2 + (2 * 6), result.Rows("composition").Length);
        Assert.Single(result.Rows("parameters", ("term", "age:class=1")));
        Assert.Single(result.Rows("values_by_factor", ("known", "area_s2=B")));
        Assert.Equal(700, result.Rows("members").Length);
        Assert.Contains("Allocation stability", File.ReadAllText(workspace.PathOf("report.html")));
    }

    [Fact]
    public void Saved_models_reopen_to_the_same_values_for_whole_and_partly_known_lives()
    {
        Lives lives = LivesFile.Read(files);
        Terms terms = Terms.Parse("benefit + area");
        var latent = new LatentOptions { Chains = 1, Draws = 50, WarmUp = 100, Thin = 1 };
        FittedModel[] fits =
        [
            PooledSchemes.Fit(lives, terms),
            PooledSchemes.Fit(lives, terms, new() { BootstrapSamples = 20, Starts = 1 }),
            PooledSchemes.Fit(SimulatedSchemes.Lives(2, (200, "benefit area"), (200, "benefit area")), terms,
                new() { Composition = Composition.PerScheme }),
            LatentClasses.Fit(lives, ["benefit", "area"], latent with { AgeInteraction = true }),
            LatentClasses.Fit(lives, ["benefit", "area"], latent with { Form = LatentForm.Reduced, Sampler = LatentSampler.Augmentation }),
        ];
        foreach (FittedModel fit in fits)
        {
            fit.Save(workspace.PathOf("model.json"));
            FittedModel opened = ModelFile.Open(workspace.PathOf("model.json"));
            Assert.Equal(fit.Parameters, opened.Parameters);
            Assert.Equal((60, 0), (opened.Basis.DataAges!.Value.From, opened.Basis.DataAges.Value.To % 1));
            foreach (Profile profile in new Profile[] { new(), new(("area", "C")), new(("benefit", "Low"), ("area", "A")) })
                Assert.Equal((fit.Basis.For(profile) with { Draws = 40 }).LifeExpectancy(70),
                    (opened.Basis.For(profile) with { Draws = 40 }).LifeExpectancy(70));
        }
    }
}
