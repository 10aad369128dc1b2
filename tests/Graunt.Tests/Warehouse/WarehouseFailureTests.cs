using Graunt.IO;
using Graunt.Reports;

namespace Graunt.Tests.Warehouse;

[Collection(nameof(Cluster))]
public sealed class WarehouseFailureTests(Cluster cluster)
{
    private Copies Lives => field ??= cluster.Load(Members.DatedColumns, Members.Dated);

    [Fact]
    public void A_lost_shard_is_an_error_whatever_the_profile_allows()
    {
        Copies lives = cluster.Load(Members.DatedColumns, Members.Dated, "broken");

        Assert.Contains("there is no result", Workspace.Refusal("expose", lives.Address));
        Assert.Contains("there is no result", Workspace.Refusal("expose", lives.As("careless")));
        Assert.Contains("skip_unavailable_shards", Workspace.Refusal("expose", lives.As("locked")));
    }

    [Fact]
    public void A_profile_that_cuts_long_results_short_gives_an_error() =>
        Assert.Contains("Limit for result exceeded", Workspace.Refusal("expose", Lives.As("hasty")));

    [Fact]
    public void Rows_that_arrive_between_the_queries_are_an_error()
    {
        var table = new ClickHouseTable(Lives.Address)
        {
            OnQuery = sql =>
            {
                string part = Lives.Address.Split('.')[^1] + "_part";
                if (sql.Contains("ARRAY JOIN", StringComparison.Ordinal)) cluster.Shards[1].Run($"INSERT INTO {part} SELECT * FROM {part}");
            },
        };

        Assert.Contains("different rows", Assert.Throws<InputException>(() => table.Expose()).Message);
    }

    [Fact]
    public void The_password_comes_from_the_environment_and_is_never_shown()
    {
        var sent = new List<string>();
        var table = new ClickHouseTable(Lives.As("reader")) { Variable = Holding(Shard.Password), OnQuery = sent.Add };
        var wrong = new ClickHouseTable(Lives.As("reader")) { Variable = Holding("s3cret") };

        string page = table.Expose().ToReport().ToHtml();
        string failure = Assert.Throws<InputException>(() => wrong.Expose()).ToString();

        Assert.All([page, failure, .. sent], text => Assert.DoesNotContain("s3cret", text));
        Assert.Contains("CLICKHOUSE_PASSWORD", failure);

        static Func<string, string?> Holding(string password) => name => name == "CLICKHOUSE_PASSWORD" ? password : null;
    }

    [Theory]
    [InlineData("Date", "1950-06-01", "true dates may be lost")]
    [InlineData("UInt16", "1950", "look like years")]
    public void Births_that_may_not_be_what_they_seem_are_refused_even_when_skipping(string type, string birth, string cause)
    {
        Copies lives = cluster.Load($"birth {type}, entry Date, exit Date, status UInt8",
            $"birth,entry,exit,status\n{birth},2010-01-01,2012-01-01,1\n");

        Assert.Contains(cause, Workspace.Refusal("expose", lives.Address, "--skip-invalid"));
    }

    [Fact]
    public void A_Date_column_serves_for_births_after_1970_and_its_zero_is_a_blank_exit()
    {
        Copies lives = cluster.Load("birth Date, entry Date, exit Date, status UInt8", "header\n1980-01-01,2010-01-01,0000-00-00,0\n");

        Assert.Equal(2, Workspace.Json("expose", lives.Address, "--to", "2011-12-31").Statistic("exposure"));
    }

    [Theory]
    [InlineData("--by aera", "Did you mean")]
    [InlineData("--where sex=X", "no level 'X'")]
    [InlineData("--ages 10-20", "Nothing in clickhouse://")]
    [InlineData("--column birth=born", "no column 'born'")]
    [InlineData("--column brith=birth", "not a role")]
    [InlineData("--column id=area --by area", "identifies members")]
    [InlineData("--deduplicate birth", "applies to files")]
    [InlineData("--sheet 1", "applies to files")]
    public void A_slip_is_refused_with_its_cause(string options, string cause) =>
        Assert.Contains(cause, Workspace.Refusal(["expose", Lives.Address, .. options.Split(' ')]));

    [Fact]
    public void An_unknown_table_is_refused_in_the_servers_words() =>
        Assert.Contains("doesn't exist", Workspace.Refusal("expose", Lives.Address + "x"));
}
