using System.Text;
using Graunt.IO;
using Graunt.Reports;

namespace Graunt.Tests.Input;

/// <summary>Whatever is done to a file, reading it gives valid data or an <see cref="InputException"/>.</summary>
public sealed class DamagedFileTests : IDisposable
{
    private const string Hmd =
        "Ruritania, WHAT (period 1x1)\n\n  Year  Age  Female  Male  Total\n  2000  109  1.50  0.70  2.20\n  2000  110+  2.00  .  2.00\n";

    private static readonly string[] Debris =
    [
        ",", ";", "\t", "\"", "\n", "\r", " ", "\0", "-", ".", "/", "é", "NA", "0", "9", "99999999999", "1e999", "1e300", "9999-12-31",
            "0001-01-01",
        "13/13/13", "1,234", "<", ">", "&", "age", "year", "dead", "sep=", "%", "(",
    ];

    private static readonly int Rounds = int.TryParse(Environment.GetEnvironmentVariable("GRAUNT_DAMAGE_ROUNDS"), out int rounds)
        ? rounds
        : 60;

    private readonly Workspace space = new();

    public static TheoryData<string> Texts => new(
        Sample.Members,
        Sample.Text(";", date => $"{date.Day}/{date.Month}/{date.Year}", number => Words.Exact(number).Replace('.', ',')),
        "entry_age,exit_age,status,onset_age,entry_year,score\n60.125,61,1,59,2001,1.5\n70,70,1,,2002.5,-2\n65,66,0,65,2003,\"3\"\n",
        "birth,entry,date of death,onset\n18264,36526,36600,36000\n18000,36526,,\n",
        "age,year,sex,deaths,exposure\n60,2000,F,1,10.5\n61,2000,M,0,1.234\n",
        "age,duration,sex,qx\n60,0,F,0.1\n60,,F,0.2\n61,,F,0.3\n60,,M,0.4\n61,,M,1\n",
        "age,lx\n60,100\n61,50\n62,0\n",
        "age,2020,2021\n60,0.1,0.05\n61,0.2,0.15\n",
        Hmd.Replace("WHAT", "Death rates"),
        TableTests.SelectXml,
        TableTests.SelectXml.Replace("Mortality", "Projection Scale").Split("</Table>")[0].Replace("Duation", "Year")
            .Replace(">1<", ">2020<") + "</Table></XTbML>",
        TableTests.SoaCsv);

    public void Dispose() => space.Dispose();

    [Theory]
    [MemberData(nameof(Texts))]
    public void Damaged_text_gives_clean_errors(string text) => Survives(Encoding.UTF8.GetBytes(text), ReadEveryWay);

    [Fact]
    public async Task Damaged_binary_files_give_clean_errors()
    {
        byte[][] files =
        [
            Sample.Gzip(Encoding.UTF8.GetBytes(Sample.Members)), [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(Sample.Members)],
            Sample.Workbook(("Members", Sample.Cells)), File.ReadAllBytes(Sample.Xls), await SavedFormsTests.ParquetMembers(),
        ];
        foreach (byte[] file in files) Survives(file, path => Attempt(() => AssertValid(LivesFile.Read(path, Sample.To2021))));
    }

    [Fact]
    public void A_damaged_half_of_a_national_pair_gives_clean_errors()
    {
        string exposures = space.Write("e.txt", Hmd.Replace("WHAT", "Exposure to risk"));
        Survives(Encoding.UTF8.GetBytes(Hmd.Replace("WHAT", "Deaths")), path =>
            Attempt(() => AssertValid(CellsFile.Read([path, exposures]))));
    }

    [Fact]
    public void A_gzip_file_cut_anywhere_is_refused()
    {
        byte[] packed = Sample.Gzip(Encoding.UTF8.GetBytes(Sample.Members));
        for (int length = 2; length < packed.Length; length++)
            Assert.Contains("cut short", Sample.Refusal(() => LivesFile.Read(space.Write("cut.gz", packed[..length]), Sample.To2021)));
    }

    [Fact]
    public void A_stray_quote_does_not_swallow_rows() => Assert.Contains("line 2: a quotation mark", Sample.Refusal(() =>
        space.Lives("entry_age,exit_age,status,note\n60,61,0,\"a\n60,61,1,b\n60,61,0,\"c\"\n", new ReadOptions { SkipInvalid = true })));

    [Fact]
    public void Files_past_the_limits_are_refused_with_the_limit()
    {
        const string Header = "entry_age,exit_age,status,name\n";
        Assert.Contains("line 3: the line is longer",
            Sample.Refusal(() => space.Lives(Header + "60,61,0,a\n60,61,0," + new string('x', 2 << 20))));
        Assert.Contains("the limit is 2,000", Sample.Refusal(() => space.Lives("a" + new string(',', 2500) + Header)));
        string names = Header + string.Concat(Enumerable.Range(0, 100_001).Select(i => $"60,61,0,n{i}\n"));
        Assert.Contains("looks like an identifier", Sample.Refusal(() => space.Lives(names, new ReadOptions { Covariates = ["name"] })));
        byte[] megabyte = Sample.Gzip(Encoding.ASCII.GetBytes(new string(' ', (1 << 16) - 1) + "\n").Repeat(16));
        string bomb = space.Write("bomb.gz", [.. Sample.Gzip(Encoding.ASCII.GetBytes(Header)), .. megabyte.Repeat(140)]);
        Assert.Contains("unpacks to more than 128 MB", Sample.Refusal(() => LivesFile.Read(bomb, new ReadOptions { Covariates = [] })));
    }

    private static void Attempt(Action read)
    {
        if (Record.Exception(read) is { } error and not InputException)
            throw new InvalidOperationException("The error is not a clean one.", error);
    }

    private static void ReadEveryWay(string path)
    {
        Attempt(() => AssertValid(DataFile.Read(path, Sample.To2021 with { SkipInvalid = true })));
        Attempt(() => AssertValid(LivesFile.Read(path, Sample.To2021 with { SkipInvalid = true, Deduplicate = ["sex"] })));
        Attempt(() => DataCheck.Run(path).ToReport().ToJson());
        Attempt(() => TableFile.ReadScale(path));
        Attempt(() =>
        {
            RateTable table = TableFile.Read(path);
            Assert.True(table.Rate(table.FirstAge, Profiles.All(table).First(), 0, 2021) >= 0);
        });
    }

    private static void AssertValid(MortalityData data)
    {
        Assert.True(double.IsFinite(data.TotalDeaths) && double.IsFinite(data.TotalExposure));
        if (data is Lives lives)
            Assert.All(lives.Entry.Zip(lives.Exit), spell => Assert.True(spell.First >= 0 && spell.Second >= spell.First));
    }

    private static byte[] Damage(byte[] bytes, Random random)
    {
        int at = random.Next(bytes.Length + 1), end = Math.Min(bytes.Length, at + random.Next(1, random.Next(2) == 0 ? 4 : 40));
        byte[] debris = Encoding.UTF8.GetBytes(Debris[random.Next(Debris.Length)]);
        return random.Next(12) switch
        {
            0 => bytes[..at],
            1 or 2 => [.. bytes[..at], .. bytes[end..]],
            3 => [.. bytes[..end], .. bytes[at..]],
            4 or 5 => [.. bytes[..at], .. debris, .. bytes[at..]],
            6 or 7 => [.. bytes[..at], .. debris, .. bytes[end..]],
            _ => [.. bytes.Select((value, i) => i == at ? (byte)(value ^ (1 << random.Next(8))) : value)],
        };
    }

    private void Survives(byte[] original, Action<string> read)
    {
        for (int seed = 0; seed < Rounds; seed++)
        {
            var random = new Random(seed);
            byte[] bytes = original;
            for (int blows = random.Next(1, 4); blows > 0; blows--) bytes = Damage(bytes, random);
            Exception? error = Record.Exception(() => read(space.Write("damaged", bytes)));
            Assert.True(error is null, $"Seed {seed}: {error}");
        }
    }
}
