using Graunt.Experience;
using Graunt.IO.Warehouse;

namespace Graunt.IO;

/// <summary>
/// A ClickHouse table of lives or cells, Distributed or not. Exposure is split and summed on the server, and only cells come back.
/// Columns are recognised as in a file. The password is taken from the environment variable <c>CLICKHOUSE_PASSWORD</c>.
/// A lost shard, a time-out or a broken reply is an <see cref="InputException"/>, never a partial total.
/// </summary>
public sealed class ClickHouseTable
{
    /// <summary>
    /// The table at <c>clickhouse://user@host:8123/database.table</c>, or over TLS at <c>clickhouse+https://</c>. The user, port and
    /// database may be left out, and <c>?timeout=600</c> gives each query so many seconds in place of an hour. Nothing is sent yet.
    /// </summary>
    /// <exception cref="InputException">The address is malformed or holds a password.</exception>
    public ClickHouseTable(string address) => Address = TableAddress.Parse(address);

    /// <summary>Told of each query on the table's rows just before it is sent. No query holds the password.</summary>
    public Action<string>? OnQuery { get; init; }

    internal TableAddress Address { get; }

    /// <summary>Reads an environment variable.</summary>
    internal Func<string, string?> Variable { get; init; } = Environment.GetEnvironmentVariable;

    /// <summary>
    /// Deaths, exposure and crude rates, as from the same rows in a file. Of <paramref name="reading"/>, the options that apply only to
    /// files are refused. Where expected deaths cannot be exact, the warning <c>expected-approximate</c> says so.
    /// </summary>
    public ExposureTable Expose(ExposureOptions? options = null, ReadOptions? reading = null, Execution? execution = null)
    {
        options = ExposureStudy.Checked(options);
        BasisVariable[] variables = [.. options.Expected?.Variables.Where(variable => options.Profile?[variable.Name] is null) ?? []];
        var request = new CellRequest([.. options.By, .. variables.Where(v => !v.Optional).Select(v => v.Name)])
        {
            IfPresent = [.. variables.Where(variable => variable.Optional).Select(variable => variable.Name)],
            CountsAmounts = options.CountsAmounts,
            Expected = options.Expected,
        };
        return Sum(request, reading, execution).Expose(options);
    }

    /// <summary>
    /// Cells for any method that fits them, split by any of <c>age</c>, <c>year</c>, <c>duration</c> and the table's columns.
    /// A blank in one of those is refused.
    /// </summary>
    public Cells ToCells(IEnumerable<string> by, ReadOptions? reading = null, Execution? execution = null) =>
        Expose(new ExposureOptions { By = [.. by], CountsAmounts = false }, reading, execution).Cells;

    internal SummedCells Sum(CellRequest request, ReadOptions? reading, Execution? execution)
    {
        TableSchema.RefuseOptionsForFiles(reading ??= ReadOptions.Default, Address.Name);
        using var connection = new Connection(this, (execution ?? Execution.Default).Cancellation);
        return new Summation(connection, request, reading).Run(execution ?? Execution.Default);
    }
}
