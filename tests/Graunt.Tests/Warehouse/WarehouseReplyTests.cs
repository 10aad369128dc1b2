using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Graunt.IO;
using Graunt.IO.Warehouse;

namespace Graunt.Tests.Warehouse;

/// <summary>Addresses, and replies that a healthy server does not give, from a mock on loopback.</summary>
public sealed class WarehouseReplyTests : IDisposable
{
    private const string Begun = """{"meta": [], "data": [["readonly", "0"]""";

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<string> received = new();

    public void Dispose() => listener.Dispose();

    [Theory]
    [InlineData(Begun + "Code: 241, e.displayText() = DB::Exception: Memory limit exceeded", 0, "Memory limit exceeded")]
    [InlineData(Begun + """], "rows": 1, "exception": "Code: 159. Timeout exceeded"}""", 0, "Timeout exceeded")]
    [InlineData(Begun + """], "rows": 2}""", 0, "incomplete")]
    [InlineData(Begun, 0, "incomplete")]
    [InlineData(Begun, 100, "broke off")]
    [InlineData("Code: 516. The password hunter2 is wrong", 0, "The password *** is wrong")]
    public void A_reply_that_starts_well_and_ends_badly_is_an_error(string body, int missingBytes, string cause)
    {
        string address = Serve(_ => $"HTTP/1.1 200 OK\r\nContent-Length: {body.Length + missingBytes}\r\n\r\n{body}");
        var table = new ClickHouseTable(address) { Variable = name => name == "CLICKHOUSE_PASSWORD" ? "hunter2" : null };

        Assert.Contains(cause, Assert.Throws<InputException>(() => table.Expose()).Message);
    }

    [Fact]
    public void A_time_out_is_an_error()
    {
        string address = Serve(request => request.Contains("KILL", StringComparison.Ordinal) ? "HTTP/1.1 200 OK\r\n\r\n" : null);

        Assert.Contains("no whole answer within 0.2 seconds", Workspace.Refusal("expose", address + "?timeout=0.2"));
    }

    [Fact]
    public void Cancelling_stops_the_wait_and_the_query_on_the_server()
    {
        using var cancellation = new CancellationTokenSource();
        string address = Serve(request =>
        {
            cancellation.Cancel();
            return request.Contains("KILL", StringComparison.Ordinal) ? "HTTP/1.1 200 OK\r\n\r\n" : null;
        });

        Assert.Throws<OperationCanceledException>(() =>
            new ClickHouseTable(address).Expose(execution: new Execution { Cancellation = cancellation.Token }));

        string id = received.First().Split("query_id=")[1].Split(' ')[0];
        Assert.Contains($"KILL QUERY WHERE query_id = '{id}'", received.Last());
    }

    [Theory]
    [InlineData("clickhouse://me:hunter2@127.0.0.1/a.b", "holds a password")]
    [InlineData("clickhouse://me:hunter2/@x@127.0.0.1/a.b", "holds a password")]
    [InlineData("clickhouse://127.0.0.1/a.b?password=hunter2", "holds a password")]
    [InlineData("clickhouse://me%3Ahunter2@127.0.0.1/a.b", "colon")]
    [InlineData("clickhouse://127.0.0.1/a.b?key=hunter2", "only option")]
    [InlineData("clickhouse://127.0.0.1/", "does not name one table")]
    [InlineData("https://127.0.0.1/hunter2", "not that of a ClickHouse table")]
    public void A_bad_address_is_refused_without_being_repeated(string address, string cause)
    {
        string refusal = Assert.Throws<InputException>(() => new ClickHouseTable(address)).ToString();

        Assert.Contains(cause, refusal);
        Assert.DoesNotContain("hunter2", refusal);
    }

    [Fact]
    public void An_address_gives_the_server_user_and_table()
    {
        var address = TableAddress.Parse("clickhouse+https://a%40b@127.0.0.1/my%20study.v1%2E2?timeout=90");

        Assert.Equal(new TableAddress(new Uri("https://127.0.0.1:8443/"), "a@b", "my study", "v1.2", TimeSpan.FromSeconds(90)), address);
        Assert.Equal(@"`my\x20study`.`v1.2`", address.Quoted);
    }

    [Fact]
    public void A_command_that_needs_records_refuses_an_address()
    {
        Assert.Contains("reads only files", Workspace.Refusal("curve", "clickhouse://127.0.0.1/a.b"));
        Assert.DoesNotContain("hunter2", Workspace.Refusal("check", "clickhouse://me:hunter2@127.0.0.1/a.b"));
    }

    [Fact]
    public void There_is_no_SQL_to_show_for_a_file() =>
        Assert.Contains("--show-sql does not apply", Workspace.Refusal("expose", Workspace.Example("uk-scheme.csv"), "--show-sql"));

    /// <summary>Answers each request on a thread of its own; a null answer leaves the client waiting until it hangs up.</summary>
    private string Serve(Func<string, string?> answer)
    {
        listener.Start();
        listener.BeginAcceptTcpClient(Accepted, null);
        return $"clickhouse://127.0.0.1:{((IPEndPoint)listener.LocalEndpoint).Port}/study.members";

        void Accepted(IAsyncResult accept)
        {
            try
            {
                using TcpClient client = listener.EndAcceptTcpClient(accept);
                listener.BeginAcceptTcpClient(Accepted, null);
                NetworkStream stream = client.GetStream();
                string request = "";
                while (!request.EndsWith("JSONCompact", StringComparison.Ordinal) && !request.EndsWith("ASYNC", StringComparison.Ordinal))
                {
                    if (stream.ReadByte() is not (>= 0 and int next)) return;
                    request += (char)next;
                }
                received.Enqueue(request);
                if (answer(request) is { } reply) stream.Write(Encoding.ASCII.GetBytes(reply));
                else stream.ReadByte();
            }
            catch (Exception error) when (error is IOException or SocketException or InvalidOperationException)
            {
                // The client has hung up, or the test is over.
            }
        }
    }
}
