using Graunt.Experience;
using Graunt.Graduation;
using Graunt.IO;

namespace Graunt.Tests.Graduation;

public sealed class CareExperienceTests : IDisposable
{
    private const string Header = "birth,entry,onset,exit,status\n";

    private static readonly ReadOptions To2022 = new() { Selection = new() { To = new DateOnly(2022, 12, 31) } };

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    // The care paper's own example: care begins nine months after the 65th birthday.
    [Fact]
    public void AYearOfAgeIsDividedAtTheOnset()
    {
        CareExperience care = CareExperience.FromPolicies(Lives.FromAges([65], [67.5], [true]), [65.75]);
        Assert.Equal((0.75, 0), (care.Active.TotalExposure, care.Active.TotalDeaths));
        Assert.Equal((0.75, 1), (care.Onsets!.TotalExposure, care.Onsets.TotalDeaths));
        Cells disabled = care.Disabled.ToCells("age", "duration");
        Assert.Equal([(65, 0, 0.25, 0), (66, 0, 0.75, 0), (66, 1, 0.25, 0), (67, 1, 0.5, 1)],
            disabled.Age.Select((age, row) => (age, disabled.Duration![row], disabled.Exposed[row], disabled.Dead[row])));
    }

    [Fact]
    public void DatedPoliciesAreDividedByStateWithinTheStudy()
    {
        CareExperience care = CareFile.Read(workspace.Write("policies.csv", Header
            + "1950-01-01,2019-01-01,,2021-01-01,lapsed\n"
            + "1950-01-01,2019-01-01,2020-01-01,,\n"
            + "1950-01-01,2021-01-01,2017-01-01,2022-01-01,dead\n"
            + "1950-01-01,2019-01-01,2023-06-01,,\n"), To2022 with { AliveValues = ["lapsed"] });
        Assert.Equal(2 + 1 + 4, care.Active.TotalExposure, 1e-9);
        Assert.Equal(3 + 1 + (0.5 / 365), care.Disabled.TotalExposure, 1e-9);
        Assert.Equal(care.All.TotalExposure, care.Active.TotalExposure + care.Disabled.TotalExposure, 1e-9);
        Assert.Equal((0, 1, 1), (care.Active.TotalDeaths, care.Disabled.TotalDeaths, care.Onsets!.TotalDeaths));
        Cells durations = care.Disabled.ToCells("duration");
        Assert.Equal(5, durations.Duration![Array.IndexOf(durations.Dead, 1)]);
        Assert.Empty(care.All.Warnings);
    }

    [Fact]
    public void AnOnsetAfterTheExitIsRefusedByLineOrSkipped()
    {
        string path = workspace.Write("policies.csv", Header
            + "1950-01-01,2019-01-01,2021-06-01,2021-01-01,dead\n1950-01-01,2019-01-01,2020-01-01,2021-01-01,dead\n");
        Assert.Contains("line 2: onset 2021-06-01 is after exit 2021-01-01",
            Assert.Throws<InputException>(() => CareFile.Read(path)).Message);
        Assert.Equal(1, CareFile.Read(path, new() { SkipInvalid = true }).Disabled.TotalExposure, 0.01);
    }

    [Fact]
    public void PoliciesByAgesAreReadAndThoseWithoutOnsetsRefused()
    {
        CareExperience care =
            CareFile.Read(workspace.Write("ages.csv", "entry_age,onset_age,exit_age,status\n60,,70,dead\n60,64,66,dead\n"));
        Assert.Equal((14, 2), (care.Active.TotalExposure, care.Disabled.TotalExposure));
        Assert.Contains("no onset column",
            Assert.Throws<InputException>(() => CareFile.Read(Workspace.Example("simulated-members.csv"))).Message);
    }

    [Fact]
    public void LevelsOfDependencyAreGroupedAsNamed()
    {
        Cells cells = Cells.From([80, 80, 80], [1, 2, 4], [10, 10, 10], [new Factor("state", ["active", "partial", "total"])]);
        Assert.Equal(6, CareExperience.FromCells(cells, "partial", "total").Disabled.TotalDeaths);
        Assert.Equal(3, CareExperience.FromCells(cells, "total").Active.TotalDeaths);
        Assert.Contains("Row 2: state 'partial'", Assert.Throws<InputException>(() => CareExperience.FromCells(cells)).Message);
    }
}
