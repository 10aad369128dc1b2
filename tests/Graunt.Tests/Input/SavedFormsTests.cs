using System.Globalization;
using System.Text;
using Graunt.IO;
using Parquet;
using Parquet.Schema;

namespace Graunt.Tests.Input;

/// <summary>The same members, saved in many ways, are the same lives.</summary>
public sealed class SavedFormsTests : IDisposable
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public void A_dated_life_has_the_ages_that_its_dates_give()
    {
        Lives lives = space.Lives(Sample.Members, Sample.To2021);
        Assert.Equal(70, lives.EntryAges[4]);
        Assert.Equal(78 + (0.5 / 365), lives.ExitAges[2], 12);
        Assert.Equal(new DateOnly(2022, 1, 1).DayNumber, lives.Dates!.Exit[0]);
        Assert.Equal(6, lives.TotalDeaths);
        Assert.Equal(15300.25, Assert.IsType<NumericCovariate>(lives.Column("amount"))[1]);
        Assert.Empty(lives.Warnings);
    }

    [Theory]
    [InlineData("dd/MM/yyyy")]
    [InlineData("M/d/yyyy")]
    [InlineData("d.M.yyyy")]
    [InlineData("yyyy/MM/dd")]
    [InlineData("yyyyMMdd")]
    [InlineData("dd-MMM-yyyy")]
    [InlineData("ddMMMyyyy")]
    [InlineData("MMMM d, yyyy")]
    [InlineData("dddd d MMMM yyyy")]
    [InlineData("yyyy-MM-dd'T00:00:00Z'")]
    [InlineData("M/d/yyyy '12:00:00 AM'")]
    public void Dates_are_read_in_their_usual_spellings(string format) =>
        AssertSame(Sample.Text(";", date => date.ToString(format, Invariant), number => number.ToString(Invariant)));

    [Theory]
    [InlineData(".", ",", "£{0}")]
    [InlineData(",", ".", "{0} €")]
    [InlineData(",", "\u202F", "{0}\u00A0EUR")]
    [InlineData(".", "'", "CHF {0}")]
    [InlineData(".", ",", "\" ${0} \"")]
    public void Amounts_are_read_with_their_separators_and_currencies(string mark, string separator, string dress)
    {
        var format = new NumberFormatInfo { NumberDecimalSeparator = mark, NumberGroupSeparator = separator };
        AssertSame(Sample.Text("\t", date => date.ToString("O", Invariant), number =>
            string.Format(Invariant, dress, number.ToString("#,##0.##", format))));
    }

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    [InlineData("\n", "\n\n,,,\n")]
    [InlineData("\n", ",\n")]
    [InlineData(",", "|")]
    [InlineData(",", " , ")]
    [InlineData(",,", ",NULL,")]
    [InlineData(",,", ",9999-12-31,")]
    [InlineData("id,", "sep=,\nid,")]
    [InlineData("id,", "Members; all sections; 2021\n\"Printed on Monday,\nat noon\"\n\nid,")]
    [InlineData("id,birth,entry,exit,status,sex,amount",
        " Member No ,DATE_OF_BIRTH (dd/mm/yyyy),Date In,DateOut,Status,Gender,Pension (£)")]
    [InlineData("id,birth,entry,exit,status,sex,amount", "Matricule,Date de naissance,Date d’entrée,Date de sortie,Statut,Sexe,Montant")]
    [InlineData("id,birth,entry,exit,status,sex,amount",
        "Mitgliedsnummer,Geburtsdatum,Eintritt,Austritt,Abgangsgrund,Geschlecht,Jahresrente")]
    [InlineData("dead", "Décédé")]
    [InlineData("dead", "VERSTORBEN")]
    [InlineData("alive", "In force")]
    [InlineData("A2", "=\"A2\"")]
    [InlineData("A5,", "id,birth,entry,exit,status,sex,amount\nA5,")]
    public void Layout_and_language_do_not_matter(string before, string after) => AssertSame(Sample.Members.Replace(before, after));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void Encodings_are_recognised(string name, bool marked)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Sample.Members.Replace("dead", "décédé"))];
        AssertSameFile(space.Write("saved.txt", bytes));
        AssertSameFile(space.Write("saved.txt.gz", Sample.Gzip(bytes)));
    }

    [Fact]
    public void A_legacy_code_page_is_reported_and_can_be_named()
    {
        string path = space.Write("polish.csv", [.. "entry_age,exit_age,status,town\n60,61,0,"u8, 0xA3, 0xF3, (byte)'d', 0x9F]);
        Assert.Contains("assumed-encoding", LivesFile.Read(path).Warnings.Codes());
        Assert.Equal("Łódź", LivesFile.Read(path, new ReadOptions { Encoding = "windows-1250" }).Column("town").Text(0));
    }

    [Fact]
    public void Workbooks_give_date_cells_and_serial_numbers_alike()
    {
        object?[][] serials = [.. Sample.Cells.Select(row =>
            row.Select(cell => cell is DateOnly date ? Sample.Serial(date) : cell).ToArray())];
        object?[][] placed = [["Extract"], [], .. Sample.Cells.Select(row => row.Prepend(null).ToArray())];
        AssertSameFile(space.Write("dates.xlsx", Sample.Workbook(("Notes", [["Read me"]]), ("Members", placed))));
        AssertSameFile(space.Write("serials.xlsx", Sample.Workbook(("Members", serials))));
        AssertSameFile(Sample.Xls);
    }

    [Fact]
    public void A_workbook_with_two_sheets_of_data_needs_a_choice()
    {
        string path = space.Write("two.xlsx", Sample.Workbook(("Old", Sample.Cells[..3]), ("New", Sample.Cells)));
        Assert.Contains("--sheet", Sample.Refusal(() => LivesFile.Read(path, Sample.To2021)));
        Assert.Equal(8, LivesFile.Read(path, Sample.To2021 with { Sheet = "new" }).Count);
        Assert.Equal(2, LivesFile.Read(path, Sample.To2021 with { Sheet = "1" }).Count);
        Assert.Contains("Did you mean 'New'", Sample.Refusal(() => LivesFile.Read(path, new ReadOptions { Sheet = "Neww" })));
    }

    [Fact]
    public void An_error_cell_is_not_a_blank_exit()
    {
        object?[][] cells = [.. Sample.Cells.Select(row => row.Select(cell => cell ?? "#REF!").ToArray())];
        Assert.Contains("line 2: exit '#REF!'",
            Sample.Refusal(() => LivesFile.Read(space.Write("a.xlsx", Sample.Workbook(("S", cells))), Sample.To2021)));
    }

    [Fact]
    public void A_number_in_a_workbook_never_has_a_thousands_separator()
    {
        string path = space.Write("cells.xlsx", Sample.Workbook(("S", [["age", "deaths", "exposure"], [60, 1, 1.234]])));
        Assert.Equal(1.234, CellsFile.Read(path).TotalExposure);
    }

    [Fact]
    public async Task Parquet_is_read_across_row_groups() => AssertSameFile(space.Write("members.parquet", await ParquetMembers()));

    internal static async Task<byte[]> ParquetMembers()
    {
        DataField[] fields = [.. Sample.Cells[0].Select<object?, DataField>((name, i) =>
            i is >= 1 and <= 3 ? new DataField<DateTime?>((string)name!) : i == 6
                ? new DataField<double>("amount")
                : new DataField<string>((string)name!))];
        using var bytes = new MemoryStream();
        await using (ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), bytes))
        {
            foreach (object?[][] rows in Sample.Cells[1..].Chunk(5))
            {
                using ParquetRowGroupWriter group = writer.CreateRowGroup();
                for (int i = 0; i < fields.Length; i++)
                {
                    object?[] cells = [.. rows.Select(row => row[i])];
                    if (i == 6) await group.WriteAsync<double>(fields[i], cells.Cast<double>().ToArray().AsMemory());
                    else if (i is 0 or > 3) await group.WriteAsync(fields[i], cells.Cast<string>().ToArray());
                    else await group.WriteAsync<DateTime>(fields[i],
                        cells.Select(cell => ((DateOnly?)cell)?.ToDateTime(default)).ToArray().AsMemory());
                }
            }
        }
        return bytes.ToArray();
    }

    private void AssertSame(string text) => AssertSameFile(space.Write("saved.csv", text));

    private void AssertSameFile(string path) =>
        Assert.Equal(space.Lives(Sample.Members, Sample.To2021).Rows(), LivesFile.Read(path, Sample.To2021).Rows());
}
