namespace Graunt.Tests.Warehouse;

/// <summary>Two shards, started when first needed. Without the server a test is skipped, or fails where CI is true.</summary>
public sealed class Cluster : IDisposable
{
    private readonly List<Shard> shards = [];
    private readonly Workspace files = new();
    private int tables;

    internal IReadOnlyList<Shard> Shards => shards.Count > 0 ? shards : Start();

    /// <summary>The same rows as a Distributed table and as a file. In the rows, \N is null.</summary>
    /// <param name="columns">The table's columns and types.</param>
    /// <param name="csv">A header and the rows.</param>
    /// <param name="cluster">"both", or "broken" to add a third shard that is down.</param>
    internal Copies Load(string columns, string csv, string cluster = "both")
    {
        string name = $"t{++tables}";
        string[] rows = csv.Split('\n', StringSplitOptions.RemoveEmptyEntries)[1..];
        foreach ((int index, Shard shard) in Shards.Index())
        {
            shard.Run($"CREATE TABLE {name}_part ({columns}) ENGINE = Memory");
            shard.Run($"INSERT INTO {name}_part FORMAT CSV\n"
                + string.Concat(rows.Where((_, row) => row % 2 == index).Select(row => row + "\n")));
        }
        Shards[0].Run($"CREATE TABLE {name} AS {name}_part ENGINE = Distributed({cluster}, default, {name}_part)");
        return new Copies($"clickhouse://127.0.0.1:{Shards[0].HttpPort}/default.{name}", files.Write(name + ".csv", csv));
    }

    public void Dispose()
    {
        shards.ForEach(shard => shard.Dispose());
        files.Dispose();
    }

    private List<Shard> Start()
    {
        string? program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Append("/usr/sbin")
            .Select(folder => Path.Combine(folder, "clickhouse-server")).FirstOrDefault(File.Exists);
        Assert.SkipWhen(program is null && Environment.GetEnvironmentVariable("CI") != "true", "clickhouse-server is not installed.");
        Assert.NotNull(program);
        int[] ports = Shard.FreePorts(5);
        shards.AddRange(new Shard(ports[0], ports[1]), new Shard(ports[2], ports[3]));
        string both = string.Concat(shards.Select(shard => At(shard.TcpPort)));
        shards.ForEach(shard => shard.Start(program, $"<both>{both}</both><broken>{both}{At(ports[4])}</broken>"));
        shards.ForEach(shard => shard.WaitUntilReady());
        return shards;

        static string At(int port) => $"<shard><replica><host>127.0.0.1</host><port>{port}</port></replica></shard>";
    }
}

/// <summary>The tests that share the shards run one at a time.</summary>
[CollectionDefinition(nameof(Cluster))]
public sealed class SharedCluster : ICollectionFixture<Cluster>;
