namespace Graunt.Tests.Warehouse;

[Collection(nameof(Cluster))]
public sealed class WarehouseFitTests(Cluster cluster) : IDisposable
{
    private readonly Workspace workspace = new();

    private Copies Lives => field ??= cluster.Load(
        "id UInt32, birth String, entry Date, exit Date, status String, sex String, benefit String, amount Float64",
        File.ReadAllText(Workspace.Example("simulated-members.csv")));

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("age,year,sex", "fit law", "--terms sex+year")]
    [InlineData("age", "fit brass", "--standard STANDARD")]
    [InlineData("age,sex,benefit", "fit cox", "--terms benefit --strata sex")]
    [InlineData("age,sex", "fit additive", "--terms sex")]
    [InlineData("age,benefit", "fit segments", "--segment benefit --standard STANDARD --draws 20")]
    [InlineData("age,year,sex", "fit lee-carter", "--structure age+year")]
    [InlineData("age,year", "fit spline", "--by year --lambda 100")]
    [InlineData("age,benefit,sex", "band", "--by benefit --bands 2 --terms sex")]
    public void A_fit_to_a_table_is_the_fit_to_the_cells_of_the_same_file(string by, string verb, string options)
    {
        string cells = workspace.PathOf("cells.csv");
        Workspace.Json("expose", Lives.File, "--by", by, "--ages", "66-90", "--out", cells);
        string[] rest = [.. options.Split(' ').Select(word => word == "STANDARD" ? Workspace.Example("simulated-standard.csv") : word)];

        JsonResult local = Workspace.Json([.. verb.Split(' '), cells, .. rest]);
        JsonResult remote = Workspace.Json([.. verb.Split(' '), Lives.Address, "--ages", "66-90", .. rest]);

        Copies.AssertSame(local.Root.GetProperty("statistics"), remote.Root.GetProperty("statistics"), 1e-7);
        // A residual of zero is the square root of a rounding error.
        Copies.AssertSame(local.Root.GetProperty("tables"), remote.Root.GetProperty("tables"), 1e-6, floor: 1e-5);
    }

    [Fact]
    public void Coherent_graduation_takes_a_table_of_cells_with_its_onsets()
    {
        Copies care = cluster.Load("age UInt8, state String, duration UInt8, exposure Float64, deaths UInt32, onsets String",
            File.ReadAllText(Workspace.Example("simulated-care-cells.csv")));
        string[] options = ["--general", Workspace.Example("simulated-care-general.csv"), "--weight", "100"];

        Copies.AssertSame(Workspace.Json(["fit", "coherent", care.File, .. options]).Root.GetProperty("statistics"),
            Workspace.Json(["fit", "coherent", care.Address, .. options]).Root.GetProperty("statistics"), 1e-6);
    }

    [Fact]
    public void A_study_takes_an_address_and_its_models_record_the_table_and_can_be_compared()
    {
        string study = workspace.Write("study.toml", $"""
            [data]
            files = "{Lives.As("default")}"

            [[step]]
            name = "gompertz"
            command = "fit law"

            [[step]]
            name = "perks"
            command = "fit law"
            law = "perks"

            [[step]]
            command = "compare"
            files = ["@gompertz", "@perks"]
            """);

        Workspace.Json("run", study);

        InputFile[] inputs = [.. ((string[])["gompertz.json", "perks.json"]).Select(name =>
            Assert.Single(Graunt.IO.ModelFile.Open(Directory.GetFiles(workspace.Folder, name, SearchOption.AllDirectories)[0]).Inputs))];
        Assert.Equal((Lives.Address, 5000, 64), (inputs[0].Name, inputs[0].Rows, inputs[0].Sha256.Length));
        Assert.Equal(inputs[0].Sha256, inputs[1].Sha256);
    }

    [Fact]
    public void The_query_that_is_shown_runs_as_it_is_printed()
    {
        string output = Workspace.Run("expose", Lives.Address, "--by", "sex", "--show-sql").Output;
        string sql = output[output.LastIndexOf("WITH", StringComparison.Ordinal)..];

        Assert.Equal(2, cluster.Shards[0].Run(sql).Split('\n', StringSplitOptions.RemoveEmptyEntries).Length);
    }
}
