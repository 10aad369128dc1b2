using Graunt.Forecasting;

namespace Graunt.Tests.Forecasting;

public class StructureTests
{
    [Theory]
    [InlineData("Classic", "age + age*year", "a(age) + b(age)·k(year)")]
    [InlineData(" year * AGE+duration+age", "age + duration + age*year", "a(age) + c(duration) + b(age)·k(year)")]
    [InlineData("duration-index", "age + age*year + duration*year", "a(age) + b(age)·k(year) + h(duration)·k2(year)")]
    [InlineData("year:duration*age + duration:age", "age:duration + age*duration:year", "a(age, duration) + b(age)·k(duration, year)")]
    [InlineData("cbd", "year + linear(age)*year", "k(year) + linear(age)·k2(year)")]
    public void Terms_are_put_in_a_standard_order_that_reads_back(string typed, string standard, string formula)
    {
        Structure structure = Structure.Parse(typed);
        Assert.Equal((standard, formula), (structure.ToString(), structure.Formula));
        Assert.Equal(formula, Structure.Parse(standard).Formula);
    }

    [Theory]
    [InlineData("age + age*yaer", "Did you mean 'year'")]
    [InlineData("clasic", "Did you mean 'classic'")]
    [InlineData("age + ", "a gap")]
    [InlineData("age*age", "age twice")]
    [InlineData("age + age", "adds nothing")]
    [InlineData("age:year + age*year", "'age*year' adds nothing to 'age:year'")]
    [InlineData("year*cohort", "both year and cohort")]
    [InlineData("duration:cohort", "joins cohort")]
    [InlineData("year + linear(age)", "nothing to estimate")]
    public void A_bad_structure_is_refused_with_its_cause(string typed, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Structure.Parse(typed)).Message);
}
