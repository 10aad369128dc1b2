using Parquet;
using Parquet.Schema;

namespace Graunt.IO.Sources;

/// <summary>Reads the flat columns of a Parquet file, one row group at a time. Its header is line 1, and its first row line 2.</summary>
internal static class ParquetFileReader
{
    public static Document Read(Source source, Stream stream, Execution execution)
    {
        try
        {
            // On a pool thread, so that waiting cannot deadlock a caller with a synchronisation context.
            return Task.Run(() => ReadAsync(source, stream, execution)).GetAwaiter().GetResult();
        }
        // The library reports a damaged file with whatever exception its parsing happened to meet.
        catch (Exception error) when (error is not (GrauntException or OperationCanceledException))
        {
            throw new InputException($"{source.Name} is a Parquet file that is damaged or cannot be read. Export it again, or as CSV.",
                error);
        }
    }

    private static async Task<Document> ReadAsync(Source source, Stream stream, Execution execution)
    {
        long limit = Limits.Unpacked(stream.Length);
        await using ParquetReader reader = await ParquetReader.CreateAsync(stream, cancellationToken: execution.Cancellation);
        DataField[] fields = [.. reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
        var writer = new RowWriter(source, stream.Length);
        WriteRows(writer, 1, [.. fields.Select<DataField, Action<int>>(field => _ => writer.Text(field.Name))]);
        for (int index = 0; index < reader.RowGroupCount; index++)
        {
            execution.Report("Unpacking", index, reader.RowGroupCount);
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(index);
            if (group.RowGroup.TotalByteSize > limit || 2.0 * group.RowCount * fields.Length > limit)
                throw Source.TooLarge(source.Name, limit);
            var columns = new Action<int>[fields.Length];
            for (int i = 0; i < fields.Length && group.RowCount > 0; i++) columns[i] = await Column(group, fields[i], writer);
            WriteRows(writer, checked((int)group.RowCount), columns);
        }
        return writer.Finish();
    }

    private static void WriteRows(RowWriter writer, int count, Action<int>[] columns)
    {
        for (int row = 0; row < count; row++)
        {
            foreach (Action<int> write in columns)
            {
                write(row);
                writer.EndCell();
            }
            writer.EndRow();
        }
    }

    // Reads a column, and returns what writes its cell in a given row.
    private static Task<Action<int>> Column(ParquetRowGroupReader group, DataField field, RowWriter writer) =>
        Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Double => Values<double>(group, field, writer.Number),
            TypeCode.Single => Values<float>(group, field, writer.Number),
            TypeCode.Decimal => Values<decimal>(group, field, writer.Number),
            TypeCode.Int64 => Values<long>(group, field, writer.Number),
            TypeCode.Int32 => Values<int>(group, field, writer.Number),
            TypeCode.Int16 => Values<short>(group, field, writer.Number),
            TypeCode.SByte => Values<sbyte>(group, field, writer.Number),
            TypeCode.UInt64 => Values<ulong>(group, field, writer.Number),
            TypeCode.UInt32 => Values<uint>(group, field, writer.Number),
            TypeCode.UInt16 => Values<ushort>(group, field, writer.Number),
            TypeCode.Byte => Values<byte>(group, field, writer.Number),
            TypeCode.Boolean => Values<bool>(group, field, writer.Flag),
            TypeCode.DateTime => Values<DateTime>(group, field, writer.Date),
            _ when field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>) =>
                Values<ReadOnlyMemory<char>>(group, field, text => writer.Text(text.Span)),
            _ when field.ClrType == typeof(byte[]) || field.ClrType == typeof(ReadOnlyMemory<byte>) =>
                Values<ReadOnlyMemory<byte>>(group, field, bytes => writer.Text(Text.Cell.Decode(bytes.Span))),
            _ when field.ClrType == typeof(Guid) => Values<Guid>(group, field, id => writer.Text(id.ToString())),
            _ => Task.FromResult<Action<int>>(_ => writer.Text($"#{field.ClrType.Name}!")),
        };

    private static async Task<Action<int>> Values<T>(ParquetRowGroupReader group, DataField field, Action<T> write) where T : struct
    {
        if (!field.IsNullable)
        {
            var required = new T[group.RowCount];
            await group.ReadAsync(field, required.AsMemory());
            return row => write(required[row]);
        }
        var values = new T?[group.RowCount];
        await group.ReadAsync(field, values.AsMemory());
        return row =>
        {
            if (values[row] is { } value) write(value);
        };
    }
}
