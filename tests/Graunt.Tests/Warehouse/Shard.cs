using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Graunt.Tests.Warehouse;

/// <summary>One ClickHouse server on loopback, with free ports and a folder of its own.</summary>
internal sealed class Shard(int httpPort, int tcpPort) : IDisposable
{
    public const string Password = "s3cret wörd'";

    private static readonly HttpClient Client = new(new SocketsHttpHandler { UseProxy = false });

    private readonly Workspace folder = new();
    private Process? process;

    public int HttpPort => httpPort;

    public int TcpPort => tcpPort;

    /// <summary>Different ports that nothing listens on.</summary>
    public static int[] FreePorts(int count)
    {
        TcpListener[] listeners = [.. Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0))];
        Array.ForEach(listeners, listener => listener.Start());
        int[] ports = Array.ConvertAll(listeners, listener => ((IPEndPoint)listener.LocalEndpoint).Port);
        Array.ForEach(listeners, listener => listener.Dispose());
        return ports;
    }

    public void Start(string program, string clusters)
    {
        string config = folder.Write("config.xml", $"""
            <yandex>
              <logger><level>error</level><log>{folder.PathOf("server.log")}</log></logger>
              <listen_host>127.0.0.1</listen_host><http_port>{httpPort}</http_port><tcp_port>{tcpPort}</tcp_port>
              <path>{folder.PathOf("data")}/</path><mark_cache_size>67108864</mark_cache_size><timezone>UTC</timezone>
              <users_config>config.xml</users_config>
              <profiles>
                <default/>
                <reader><readonly>1</readonly></reader>
                <careless><skip_unavailable_shards>1</skip_unavailable_shards></careless>
                <locked><skip_unavailable_shards>1</skip_unavailable_shards><readonly>1</readonly></locked>
                <hasty><max_result_rows>15</max_result_rows><result_overflow_mode>break</result_overflow_mode></hasty>
              </profiles>
              <users>{User("default")}{User("reader", Password)}{User("careless")}{User("locked")}{User("hasty")}</users>
              <quotas><default/></quotas>
              <remote_servers>{clusters}</remote_servers>
            </yandex>
            """);
        process = Process.Start(new ProcessStartInfo(program, [$"--config-file={config}"])
        {
            WorkingDirectory = folder.Folder,
            RedirectStandardError = true,
            // A watchdog would run the server as a second process.
            Environment = { ["CLICKHOUSE_WATCHDOG_ENABLE"] = "0" },
        });
        process!.BeginErrorReadLine();

        static string User(string name, string password = "") => $"<{name}><password>{password}</password><profile>{name}</profile>"
            + $"<networks><ip>127.0.0.1</ip></networks><quota>default</quota></{name}>";
    }

    public void WaitUntilReady()
    {
        for (int attempt = 0; ; attempt++)
        {
            Assert.False(process!.HasExited, "clickhouse-server stopped as it started.");
            try
            {
                Run("SELECT 1");
                return;
            }
            catch (HttpRequestException) when (attempt < 1200)
            {
                Thread.Sleep(50);
            }
        }
    }

    /// <summary>Runs a statement, which must succeed.</summary>
    public string Run(string sql)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"http://127.0.0.1:{httpPort}/") { Content = new StringContent(sql) };
        using HttpResponseMessage response = Client.Send(request);
        using var reader = new StreamReader(response.Content.ReadAsStream());
        string reply = reader.ReadToEnd();
        Assert.True(response.IsSuccessStatusCode, reply);
        return reply;
    }

    public void Dispose()
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        folder.Dispose();
    }
}
