namespace Graunt.Tests.Inference;

public class TermsTests
{
    private static readonly Lives Members = Lives.FromAges([60, 61, 62, 63], [70, 71, 72, 73], [true, true, true, true],
        new Factor("sex", ["M", "F", "F", "M"]), new Factor("area (old)", ["B", "A", "C", "a"]),
            new NumericCovariate("amount", [100, 5000, 20, 12000]));

    [Theory]
    [InlineData("SEX + sex + amount", "sex=M amount")]
    [InlineData("sex*amount + sex:age", "sex=M amount sex=M:amount age:sex=M")]
    [InlineData("cut(amount, 100, 1e4) + log(amount)", "amount=100-10000 amount=10000+ log(amount)")]
    [InlineData("group(`area (old)`, C|A)", "area (old)=B area (old)=a")]
    public void Columns_are_named_after_their_levels(string terms, string names) =>
        Assert.Equal(names, string.Join(' ', Design.For(Terms.Parse(terms), Members).Names));

    [Fact]
    public void Numbers_taken_as_levels_keep_their_numeric_order() => Assert.Equal(["amount=20", "amount=100", "amount=12000"],
        Design.For(Terms.Parse("amount").WithFactor("amount").WithReference("amount", "5e3"), Members).Names);

    [Fact]
    public void Rows_and_profiles_give_the_same_values()
    {
        Design design = Design.For(Terms.Parse("sex*log(amount) + cut(amount, 5000)"), Members);
        Assert.Equal([1, Math.Log(12000), Math.Log(12000), 1], design.Values(Members).Select(column => column[3]));
        Assert.Equal([0, Math.Log(5000), 0, 1], design.Values(new Profile(("sex", "F"), ("amount", "5000"))));
    }

    [Theory]
    [InlineData("sxe", "Did you mean 'sex'?")]
    [InlineData("sex + ", "a name is missing")]
    [InlineData("log(amount", "no partner")]
    [InlineData("sqrt(amount)", "only functions")]
    [InlineData("log(sex)", "needs numbers")]
    [InlineData("cut(amount, 5, 2)", "rising numbers")]
    [InlineData("sex:amount", "needs the term amount")]
    [InlineData("year", "needs calendar time")]
    [InlineData("group(sex, F, F|M)", "twice")]
    public void Bad_terms_are_refused_with_the_cause(string terms, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Design.For(Terms.Parse(terms), Members)).Message);

    [Fact]
    public void An_identifier_is_not_taken_for_a_factor()
    {
        int[] rows = [.. Enumerable.Range(0, 5000)];
        Lives lives = Lives.FromAges(rows.Select(_ => 60.0), rows.Select(_ => 70.0), rows.Select(_ => true),
            new Factor("member", rows.Select(row => "M" + row)));
        Assert.Contains("as an identifier has", Assert.Throws<InputException>(() => Design.For(Terms.Parse("member"), lives)).Message);
    }
}
