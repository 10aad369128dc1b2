namespace Graunt.Valuation;

/// <summary>
/// A product with several levels of dependency as a stack of simple ones (Le Bastard 2023, section 6.1). Product k pays R(k) at level k
/// or worse, and takes P(k) otherwise. The cash flows match the whole product's if R(k) + P(k) is the rise in amount at level k > 1,
/// and R(1) is the first level's amount plus the premiums that the higher products go on taking.
/// </summary>
internal static class ProductStack
{
    /// <summary>The layers that <paramref name="further"/> gives on other bases, or else those of the product's own amounts; none for one level.</summary>
    public static (double Amount, double Annuity, double Premium)[] Price(
        ProductAmounts product, UnitValues values, (double Amount, UnitValues Values)[] further)
    {
        double[] levels = [.. product.Annuities.Where(amount => amount > 0).Distinct().Order()];
        if (further.Length > 0 && levels.Length != 1)
            throw new InputException("--layer adds levels to a product with one annuity. Give --pay a single amount, that of the lightest level.");
        (double Amount, double Covered, double Alive)[] layers =
        [
            .. levels.Select(level => Layer(level, level, values)),
            .. further.Select(layer => Layer(layer.Amount, levels[0], layer.Values)),
        ];
        if (layers.Length < 2) return [];
        var stack = new (double Amount, double Annuity, double Premium)[layers.Length];
        for (int k = 1; k < layers.Length; k++)
        {
            double rise = layers[k].Amount - layers[k - 1].Amount, premium = rise * layers[k].Covered / layers[k].Alive;
            if (rise < 0) throw new InputException("Each --layer gives the whole amount at its level, so they cannot fall. List the lightest first.");
            stack[k] = (layers[k].Amount, rise - premium, premium);
        }
        double higher = stack.Sum(layer => layer.Premium), paying = values.PremiumsOf(product);
        double benefits = (levels[0] * layers[0].Covered) + values.LumpSumsOf(product) + (higher * (layers[0].Alive - paying));
        stack[0] = (levels[0], levels[0] + higher, benefits / paying);
        return stack;

        (double, double, double) Layer(double amount, double least, UnitValues unit) =>
            (amount, unit.Annuities.Where((_, state) => product.Annuities[state] >= least).Sum(), unit.Premiums.Sum());
    }
}
