using System.Text;

namespace Graunt.IO.Text;

/// <summary>Compares headers and statuses as people mean them.</summary>
internal static class Names
{
    private const string Accented = "àáâãäåçèéêëìíîïñòóôõöùúûüýÿß";
    private const string Plain = "aaaaaaceeeeiiiinooooouuuuyys";

    /// <summary>The letters and digits of a name, in lower case and without accents.</summary>
    public static string Key(string name)
    {
        var key = new StringBuilder(name.Length);
        foreach (char letter in name)
        {
            if (!char.IsLetterOrDigit(letter)) continue;
            char lower = char.ToLowerInvariant(letter);
            int accent = lower < 128 ? -1 : Accented.IndexOf(lower, StringComparison.Ordinal);
            key.Append(accent < 0 ? lower : Plain[accent]);
        }
        return key.ToString();
    }

    /// <summary>A header's key without a bracketed note that changes nothing, such as (years), (£) or (dd/mm/yyyy).</summary>
    public static string HeaderKey(string header)
    {
        // "qx (%)" is not qx.
        if (header.AsSpan().ContainsAny('%', '‰')) return Key(header) + "%";
        int bracket = header.AsSpan().IndexOfAny('(', '[');
        if (bracket <= 0) return Key(header);
        string note = Key(header[bracket..]);
        bool harmless = note is "" or "years" or "yrs" or "ans" or "annees" or "jahre" or "eur" or "gbp" or "usd" or "chf" or "pa" or "mf"
            || (note.Length >= 6 && note.All("dmyjat".Contains));
        return Key(harmless ? header[..bracket] : header);
    }

    /// <summary>The keys of a list separated by commas.</summary>
    public static string[] Keys(string names) => Array.ConvertAll(names.Split(',', StringSplitOptions.RemoveEmptyEntries), Key);
}
