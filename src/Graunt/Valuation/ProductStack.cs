namespace Graunt.Valuation;

/// <summary>
/// A product with several levels of dependency as a stack of simple ones (Le Bastard 2023, section 6.1). Product k pays R(k) at level k
/// or worse, and takes P(k) otherwise. The cash flows match the whole product's if R(k) + P(k) is the rise in amount at level k > 1,
/// and R(1) is the first level's amount plus the premiums that the higher products go on taking.
/// </summary>
internal static class ProductStack
{
    /// <summary>A layer for each of the product's amounts and each of its further bases; none if that makes only one.</summary>
    public static (double Amount, double Annuity, double Premium)[] Price(ProductAmounts product, UnitValues values)
    {
        double[] levels = product.Levels;
        (double Rise, double Covered, double Alive)[] higher =
        [
            .. levels.Skip(1).Select((level, k) => (level - levels[k], values.Covered(product, level), values.Premiums.Sum())),
            .. values.Layers.Select((layer, k) => (product.LayerRises[k], layer.Covered(product, levels[0]), layer.Premiums.Sum())),
        ];
        if (higher.Length == 0) return [];
        var stack = new (double Amount, double Annuity, double Premium)[higher.Length + 1];
        double amount = levels[0], premiums = 0;
        foreach ((int k, (double rise, double covered, double alive)) in higher.Index())
        {
            double premium = rise * covered / alive;
            (amount, premiums) = (amount + rise, premiums + premium);
            stack[k + 1] = (amount, rise - premium, premium);
        }
        double paying = values.PremiumsOf(product), notPaying = values.Premiums.Sum() - paying;
        double benefits = (levels[0] * values.Covered(product, levels[0])) + values.LumpSumsOf(product) + (premiums * notPaying);
        stack[0] = (levels[0], levels[0] + premiums, benefits / paying);
        return stack;
    }
}
