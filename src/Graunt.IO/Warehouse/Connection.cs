using System.Globalization;
using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;

namespace Graunt.IO.Warehouse;

/// <summary>Queries over ClickHouse's HTTP interface, each of which gives its whole result or an error.</summary>
internal sealed class Connection : IDisposable
{
    private const int MostMessageLength = 600;

    /// <summary>Each row becomes dozens of pieces, so at the server's usual size a block would overflow the processor's cache.</summary>
    private const string SmallBlocks = "&max_block_size=4096";

    private static readonly TimeSpan KillWait = TimeSpan.FromSeconds(2);

    /// <summary>With any other values of these settings, the server may answer from part of the table and call it a success.</summary>
    private static readonly Dictionary<string, string> WholeResults = new()
    {
        ["skip_unavailable_shards"] = "0",
        ["limit"] = "0",
        ["offset"] = "0",
        ["distributed_group_by_no_merge"] = "0",
        ["read_overflow_mode"] = "throw",
        ["read_overflow_mode_leaf"] = "throw",
        ["group_by_overflow_mode"] = "throw",
        ["sort_overflow_mode"] = "throw",
        ["result_overflow_mode"] = "throw",
        ["set_overflow_mode"] = "throw",
        ["timeout_overflow_mode"] = "throw",
        ["timeout_overflow_mode_leaf"] = "throw",
    };

    private readonly ClickHouseTable table;
    private readonly CancellationToken cancellation;
    private readonly string password;
    private readonly HttpClient client;
    private string settings = "";

    public Connection(ClickHouseTable table, CancellationToken cancellation)
    {
        (this.table, this.cancellation) = (table, cancellation);
        password = table.Variable(TableAddress.PasswordVariable) ?? "";
        string user = Address.User ?? table.Variable("CLICKHOUSE_USER") ?? "default";
        // A redirect could carry the query to another host.
        client = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = !Address.Server.IsLoopback })
        {
            Timeout = Timeout.InfiniteTimeSpan,
        };
        client.DefaultRequestHeaders.Authorization =
            new AuthenticationHeaderValue("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{user}:{password}")));
    }

    public TableAddress Address => table.Address;

    /// <summary>A number in a reply, where the server writes NaN and infinity as null.</summary>
    public static double Number(string? value) =>
        double.TryParse(value, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;

    public static long Count(string? value) => (long)Number(value);

    /// <summary>Rules out partial results from here on, and returns the table's columns.</summary>
    public TableColumn[] Open()
    {
        string names = Sql.In("name", WholeResults.Keys.Append("readonly").Select(Encoding.UTF8.GetBytes));
        Dictionary<string, string?> current =
            Fetch($"SELECT name, value FROM system.settings WHERE {names}").ToDictionary(r => r[0]!, r => r[1]);
        KeyValuePair<string, string>[] known = [.. WholeResults.Where(setting => current.ContainsKey(setting.Key))];
        if (current.GetValueOrDefault("readonly") != "1")
        {
            settings = SmallBlocks + string.Concat(known.Select(setting => $"&{setting.Key}={setting.Value}"));
        }
        else if (Array.Find(known, setting => current[setting.Key] != setting.Value) is { Key: { } name, Value: var safe })
        {
            throw new InputException($"{Address.Name}: this user's profile sets {name} to {current[name]}, which allows a partial "
                + $"total, and readonly = 1 keeps Graunt from changing it. Ask for {name} = {safe}, or for readonly = 2.");
        }
        return [.. Fetch($"DESCRIBE TABLE {Address.Quoted}").Select(row => new TableColumn(row[0]!, row[1]!))];
    }

    /// <summary>The rows that a query on the table gives, as text.</summary>
    public List<string?[]> Select(string sql)
    {
        table.OnQuery?.Invoke(sql);
        return Fetch(sql);
    }

    public void Dispose() => client.Dispose();

    // The status is sent before the query ends, so only a complete JSON document with its count of rows shows that it succeeded.
    private static List<string?[]>? Rows(byte[] reply)
    {
        try
        {
            using var document = JsonDocument.Parse(reply);
            JsonElement root = document.RootElement;
            List<string?[]> rows = [.. root.GetProperty("data").EnumerateArray()
                .Select(row => row.EnumerateArray()
                    .Select(value => value.ValueKind == JsonValueKind.Null ? null : value.ToString()).ToArray())];
            return root.TryGetProperty("exception", out _) || root.GetProperty("rows").GetInt64() != rows.Count ? null : rows;
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return null;
        }
    }

    private List<string?[]> Fetch(string sql)
    {
        cancellation.ThrowIfCancellationRequested();
        string id = $"graunt-{Guid.NewGuid():N}";
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(Address.Timeout);
        try
        {
            (HttpStatusCode status, byte[] reply) = Post($"{sql}\nFORMAT JSONCompact", $"?query_id={id}{settings}", limit.Token);
            return (status == HttpStatusCode.OK ? Rows(reply) : null) ?? throw Failure(status, reply);
        }
        catch (Exception error) when (error is OperationCanceledException or HttpRequestException or IOException)
        {
            if (!limit.IsCancellationRequested) throw Unreachable(error);
            Kill(id);
            cancellation.ThrowIfCancellationRequested();
            throw new InputException($"{Address.Name} gave no whole answer within {Words.Number(Address.Timeout.TotalSeconds)} seconds, so "
                + "there is no result. To allow longer, end the address in ?timeout=SECONDS.");
        }
    }

    private (HttpStatusCode Status, byte[] Reply) Post(string sql, string parameters, CancellationToken token)
    {
        using var content = new StringContent(sql);
        using HttpResponseMessage response = client.PostAsync(new Uri(Address.Server, parameters), content, token).GetAwaiter().GetResult();
        return (response.StatusCode, response.Content.ReadAsByteArrayAsync(token).GetAwaiter().GetResult());
    }

    // The server goes on with a query after its client has gone.
    private void Kill(string id)
    {
        using var limit = new CancellationTokenSource(KillWait);
        try
        {
            Post($"KILL QUERY WHERE query_id = {Sql.Text(id)} ASYNC", "", limit.Token);
        }
        catch (Exception error) when (error is OperationCanceledException or HttpRequestException or IOException)
        {
            // The failure that led here is the one to report.
        }
    }

    private InputException Unreachable(Exception error) =>
        new($"{Address.Name} could not be reached, or its reply broke off, so there is no result. "
            + $"{Safe(error.GetBaseException().Message)}\n"
            + "Check that the server is running, and that the port is its HTTP one: usually 8123, or 8443 with clickhouse+https://.");

    private InputException Failure(HttpStatusCode status, byte[] reply)
    {
        string text = Encoding.UTF8.GetString(reply);
        int start = text.IndexOf("Code: ", StringComparison.Ordinal);
        string cause = start >= 0 ? $"The server says: {Safe(text[start..])}"
            : status == HttpStatusCode.OK ? "The reply is incomplete, or is not from ClickHouse."
            : $"The server answered with HTTP status {(int)status}: {Safe(text)}";
        bool denied = status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden;
        return new InputException($"{Address.Name}: the query failed, so there is no result. {cause}"
            + (denied
                ? $"\nCheck the user in the address, and the password in the environment variable {TableAddress.PasswordVariable}."
                : ""));
    }

    // A server or a proxy may quote the request that it refuses.
    private string Safe(string message)
    {
        if (password.Length > 0)
        {
            message = message.Replace(client.DefaultRequestHeaders.Authorization!.Parameter!, "***", StringComparison.Ordinal)
                .Replace(password, "***", StringComparison.Ordinal);
        }
        message = string.Join(' ', message.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return message.Length > MostMessageLength ? message[..MostMessageLength] + "..." : message;
    }
}
