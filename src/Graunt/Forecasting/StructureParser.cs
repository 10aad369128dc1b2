using System.Numerics;

namespace Graunt.Forecasting;

/// <summary>Reads a sum of terms, puts them in their standard order and names their vectors.</summary>
internal static class StructureParser
{
    public static readonly string[] AxisNames = ["age", "duration", "year", "cohort"];

    private const int MostTerms = 12;

    public static Axis AxisOf(string name) => Array.IndexOf(AxisNames, name) is >= 0 and int index ? (Axis)(1 << index) : Axis.None;

    public static Structure Parse(string text)
    {
        var terms = new List<Typed>();
        foreach (string part in text.Split('+', StringSplitOptions.TrimEntries))
        {
            Typed term = ReadTerm(part, text);
            terms.Insert(terms.FindLastIndex(other => other.Order <= term.Order) + 1, term);
        }
        if (terms.Count > MostTerms) throw new InputException($"The structure has {terms.Count} terms. Keep to {MostTerms} at most.");
        foreach (Typed term in terms)
        {
            if (terms.Find(other => other != term && other.Absorbs(term)) is { } wider)
                throw new InputException($"In the structure '{text}', '{term.Text}' adds nothing to '{wider.Text}'. Leave it out.");
        }

        var effects = new List<Effect>();
        var products = new Product[terms.Count];
        for (int term = 0; term < products.Length; term++)
        {
            Axis[] vectors = terms[term].Vectors;
            products[term] = new Product(new int[vectors.Length], terms[term].AgeDegree);
            for (int i = 0; i < vectors.Length; i++)
            {
                string letter = Letter(vectors[i], alone: vectors.Length == 1);
                int number = effects.Count(effect => effect.Name[0] == letter[0]) + 1;
                products[term].Effects[i] = effects.Count;
                effects.Add(new Effect(number == 1 ? letter : letter + Words.Count(number), vectors[i], term));
            }
        }
        return new Structure([.. effects], products);
    }

    private static string Letter(Axis axes, bool alone) =>
        axes == Axis.Cohort ? "g"
        : (axes & Axis.Year) != 0 ? "k"
        : (axes & Axis.Age) != 0 ? (alone ? "a" : "b")
        : alone ? "c" : "h";

    private static Typed ReadTerm(string term, string whole)
    {
        // A slot for each set of axes, so that the vectors come out in order of their axes, an index last.
        var present = new bool[16];
        int degree = 0, count = 0;
        Axis used = Axis.None;
        foreach (string factor in term.Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant().Split('*'))
        {
            if (Array.IndexOf(Structure.AgePolynomials, factor) is >= 0 and int polynomial)
            {
                degree = polynomial + 1;
                Use(Axis.Age);
                continue;
            }
            Axis axes = Axis.None;
            foreach (string name in factor.Split(':'))
                axes |= Use(AxisOf(name) is not Axis.None and var axis ? axis : throw Unknown(name, whole));
            if (axes != Axis.Cohort && (axes & Axis.Cohort) != 0)
                throw Refuse("joins cohort to another axis. Multiply them with * instead");
            present[(int)axes] = true;
            count++;
        }
        if ((used & Axis.Time) == Axis.Time) throw Refuse("has both year and cohort. Give each a term of its own");
        if (count == 0) throw Refuse($"has nothing to estimate. Multiply it by a vector, as in {term}*year");
        var vectors = new Axis[count];
        for (int axes = present.Length - 1; axes > 0; axes--)
        {
            if (present[axes]) vectors[--count] = (Axis)axes;
        }
        return new Typed(term, vectors, degree, used);

        Axis Use(Axis axis)
        {
            if ((used & axis) != 0) throw Refuse($"has {Structure.Names(axis)[0]} twice. Use each axis once in a term");
            used |= axis;
            return axis;
        }

        InputException Refuse(string cause) => new($"In the structure '{whole}', the term '{term}' {cause}.");
    }

    private static InputException Unknown(string name, string whole) => new(
        (name.Length == 0
            ? $"The structure '{whole}' has a gap where an axis should be."
            : $"In the structure '{whole}', '{name}' is not an axis."
                + Words.Suggest(name, [.. AxisNames, .. Structure.AgePolynomials, .. Structure.ShortNames.Keys]))
        + " Write a sum of terms in age, duration, year and cohort, as in \"age + duration + age*year\", or one of "
        + $"{Words.List(Structure.ShortNames.Keys, "or")}.");

    private sealed class Typed(string text, Axis[] vectors, int ageDegree, Axis used)
    {
        public string Text => text;

        public Axis[] Vectors => vectors;

        public int AgeDegree => ageDegree;

        public Axis Used => used;

        /// <summary>Single vectors by their axes, then products as they were typed.</summary>
        public int Order => vectors.Length > 1 ? int.MaxValue : ((int)vectors[0] * 4) + ageDegree;

        /// <summary>
        /// Whether the other term is redundant. A main effect may stand beside a joined vector, which is then centred on it.
        /// </summary>
        public bool Absorbs(Typed other) =>
            vectors.Length == 1 && (Order == other.Order || (ageDegree == 0 && (other.Used & ~used) == 0 && !other.IsMainEffectOf(used)));

        private bool IsMainEffectOf(Axis axes) =>
            vectors.Length == 1 && ageDegree == 0 && BitOperations.PopCount((uint)used) < BitOperations.PopCount((uint)axes);
    }
}
