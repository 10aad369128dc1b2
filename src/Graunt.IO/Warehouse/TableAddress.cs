using System.Globalization;

namespace Graunt.IO.Warehouse;

/// <summary>Where a table is. No refusal repeats an address, since a malformed one may hold a password.</summary>
internal sealed record TableAddress(Uri Server, string? User, string? Database, string Table, TimeSpan Timeout)
{
    public const string PasswordVariable = "CLICKHOUSE_PASSWORD";

    private const string Plain = "clickhouse", Secure = "clickhouse+https";
    private const int UsualSeconds = 3600, MostSeconds = 7 * 24 * 3600;

    /// <summary>The address without its user and options, as messages, reports and saved models give it.</summary>
    public string Name => $"{(Server.Scheme == "https" ? Secure : Plain)}://{Server.Host}:{Server.Port}/"
        + (Database is null ? Table : $"{Database}.{Table}");

    /// <summary>The table as SQL names it.</summary>
    public string Quoted => Database is null ? Sql.Identifier(Table) : $"{Sql.Identifier(Database)}.{Sql.Identifier(Table)}";

    /// <summary>Whether something given in place of a file is meant as an address, well formed or not.</summary>
    public static bool IsOne(string text) => text.Contains("://", StringComparison.Ordinal) && !File.Exists(text);

    public static TableAddress Parse(string address)
    {
        if (address.Split("://", 2) is not [string scheme, string rest]) throw Malformed("has no scheme");
        if (rest.AsSpan(0, Math.Max(rest.LastIndexOf('@'), 0)).Contains(':')
            || rest.Contains("password=", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException("The address holds a password, which would reach shell histories, logs and reports. "
                + $"Take it out, and set the environment variable {PasswordVariable}.");
        }
        bool secure = scheme.Equals(Secure, StringComparison.OrdinalIgnoreCase);
        if (!secure && !scheme.Equals(Plain, StringComparison.OrdinalIgnoreCase)) throw Malformed("is not that of a ClickHouse table");
        if (rest.Contains('#') || !Uri.TryCreate($"{Plain}://{rest}", UriKind.Absolute, out Uri? uri) || uri.Host.Length == 0)
            throw Malformed("cannot be read");
        // Uri turns %2E back into a full stop, so the path is taken as it was written.
        string[] names = rest.Split('?')[0].Split('/') is [_, string path] ? Array.ConvertAll(path.Split('.'), Uri.UnescapeDataString) : [];
        if (names.Length is not (1 or 2) || names.Contains("")) throw Malformed("does not name one table");
        int port = uri.Port >= 0 ? uri.Port : secure ? 8443 : 8123;
        if (!Uri.TryCreate($"{(secure ? "https" : "http")}://{uri.Host}:{port}/", UriKind.Absolute, out Uri? server))
            throw Malformed("does not name a host");
        string user = Uri.UnescapeDataString(uri.UserInfo);
        if (user.Contains(':')) throw Malformed("has a colon in the name of its user");
        return new TableAddress(server, user.Length == 0 ? null : user, names.Length == 2 ? names[0] : null, names[^1],
            TimeLimit(uri.Query));
    }

    private static TimeSpan TimeLimit(string query) =>
        query.Length == 0 ? TimeSpan.FromSeconds(UsualSeconds)
        : query.Split('=') is ["?timeout", string text] && double.TryParse(text, CultureInfo.InvariantCulture, out double seconds)
            && seconds is > 0 and <= MostSeconds ? TimeSpan.FromSeconds(seconds)
        : throw new InputException("The only option of an address is a time-out in seconds, of up to a week, as in ?timeout=600.");

    private static InputException Malformed(string fault) =>
        new($"The address {fault}. Write it as in {Plain}://user@host:8123/database.table, or start it with {Secure}:// for TLS.");
}
