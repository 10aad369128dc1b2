using System.CommandLine;
using Graunt.Experience;
using Graunt.IO;
using Graunt.IO.Warehouse;
using Graunt.Reports;

namespace Graunt.Cli.Warehouse;

/// <summary>The data options of a verb that works on cells, and so can take the address of a ClickHouse table in place of files.</summary>
internal sealed class RecordOptions(DataOptionSet set = DataOptionSet.All)
{
    private readonly DataOptions data = new(set) { TakesTables = true };
    private readonly Option<bool> showSql =
        Options.Flag("--show-sql", "Print the queries, where the file is a table such as clickhouse://user@host:8123/database.table");

    private readonly List<string> queries = [];

    public void AddTo(Command command)
    {
        data.AddTo(command);
        command.Add(showSql);
    }

    /// <inheritdoc cref="DataOptions.Read"/>
    public ReadOptions Read(ParseResult parsed, IEnumerable<string>? neededCovariates = null) => data.Read(parsed, neededCovariates);

    /// <summary>The lives or cells in files, or a table's cells by age and by the axes and columns named.</summary>
    public MortalityData Records(ParseResult parsed, Argument<string[]> files, IEnumerable<string> by, Execution execution)
    {
        string[] names = [.. by];
        ReadOptions reading = Read(parsed, names.Where(name => TermVariable.AxisNamed(name) is null));
        return Records(parsed, files, new CellRequest([Axes.AgeName, .. names]), reading, execution);
    }

    /// <summary>The lives or cells in files, or the cells that are requested of a table.</summary>
    public MortalityData Records(ParseResult parsed, Argument<string[]> files, CellRequest request, ReadOptions reading,
        Execution execution)
    {
        string[] paths = parsed.GetRequiredValue(files);
        return Cells(parsed, paths, request, reading, execution) ?? DataFile.Read(paths, reading, execution);
    }

    /// <summary>The cells of a table; null if the paths are files.</summary>
    public Cells? Cells(ParseResult parsed, string[] paths, CellRequest request, ReadOptions reading, Execution execution) =>
        FromTable(parsed, paths, table => table.Sum(request, reading, execution).Merged());

    /// <summary>What is read from a table; null if the paths are files.</summary>
    public T? FromTable<T>(ParseResult parsed, string[] paths, Func<ClickHouseTable, T> read)
        where T : class
    {
        if (Array.Find(paths, TableAddress.IsOne) is not { } address)
        {
            parsed.Refuse("to files", showSql);
            return null;
        }
        var table = new ClickHouseTable(address) { OnQuery = parsed.GetValue(showSql) ? queries.Add : null };
        if (paths.Length > 1)
            throw new InputException($"{table.Address.Name} must be the only source. Put several tables together in one on the server.");
        try
        {
            return read(table);
        }
        catch (InputException error) when (queries.Count > 0)
        {
            throw new InputException($"{error.Message}\nThe last query was:\n{queries[^1]}", error);
        }
    }

    /// <summary>Adds the queries that <c>--show-sql</c> asked for.</summary>
    public Report WithSql(Report report)
    {
        if (queries.Count == 0) return report;
        report.Section("SQL");
        foreach (string query in queries) report.Note(query + ";");
        return report.Statistic("sql", "Query for the cells", queries[^1]).FilesOnly();
    }
}
