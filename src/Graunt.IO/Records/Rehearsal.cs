using Graunt.IO.Sources;

namespace Graunt.IO.Records;

/// <summary>
/// Reads two made-up lives from memory. Loading and compiling the reader takes longer than reading a small file, and this lets a second
/// core do it while the command line is still being parsed.
/// </summary>
internal static class Rehearsal
{
    public static MortalityData Read()
    {
        byte[] text = [.. "entry_age,exit_age,status,sex\n60.5,70.5,alive,F\n61.5,62.5,dead,M\n"u8];
        IReadOnlyList<Document> documents = Source.Of("rehearsal.csv", text).Documents(ReadOptions.Default, Execution.Default);
        return RecordReader.Read([documents], RecordReader.Layouts, ReadOptions.Default, Execution.Default);
    }
}
