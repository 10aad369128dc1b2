using Graunt.IO.Text;

namespace Graunt.IO.Reading;

/// <summary>Tells which statuses mean death.</summary>
internal sealed class Statuses
{
    // Keys, as Names.Key makes them.
    private const string Dead =
        " dead death died deceased d 1 true dth dcd decede decedee deces mort morte vrai tot tod verstorben gestorben todesfall wahr ";

    private const string Alive =
        " alive a 0 false living live active inforce inpayment current censored censor survived survivor other lapse lapsed surrender "
        + "surrendered withdrawn withdrawal withdrew left leaver transfer transferred transferout transferredout expiry matured "
        + "terminated terminatedvested vested resigned optedout refunded paidup "
        + "maturity cancelled canceled retired retirement pensioner deferred commuted emigrated lost losttofollowup vivant vivante "
        + "envie actif encours envigueur present presente censure censuree autre sorti sortie rachat rachete resilie resiliation radie "
        + "radiation demission retraite transfert echu terme faux lebend lebt lebendig amleben aktiv bestand imbestand laufend zensiert "
        + "storno storniert gekundigt kundigung ruckkauf ablauf abgelaufen ausgeschieden ausgetreten austritt rentner sonstige falsch ";

    // Headers that ask a question, to which yes means dead.
    private const string Questions = " dead death died deceased event isdead deathflag deathindicator deces decede tod verstorben ";

    private readonly ReadOptions options;
    private readonly bool asksIfDead;
    private readonly SortedSet<string> assumedAlive = new(StringComparer.Ordinal);
    private readonly HashSet<string> unmet;

    public Statuses(ReadOptions options, IEnumerable<string> headers)
    {
        this.options = options;
        asksIfDead = headers.All(header => Has(Questions, Names.Key(header)));
        unmet = [.. options.DeadValues];
        foreach (string both in options.DeadValues.Where(value => Factor.Match(options.AliveValues, value) >= 0))
            throw new InputException($"The status '{both}' is given to both --dead and --alive. Keep one.");
    }

    /// <summary>Each status met, and whether it was taken to mean death.</summary>
    public SortedDictionary<string, bool> Meanings { get; } = new(StringComparer.Ordinal);

    /// <summary>Whether a status means death; null if it is unknown.</summary>
    public bool? MeansDeath(string status)
    {
        bool? dead = Decide(status);
        if (dead is { } known && Meanings.Count < Limits.Levels) Meanings[status] = known;
        return dead;
    }

    public IEnumerable<Warning> Warnings()
    {
        if (unmet.Count > 0)
            yield return new Warning("status-not-found", $"No row has the status {Quoted(unmet, "or")} that --dead names.");
        if (assumedAlive.Count > 0)
        {
            yield return new Warning("status-taken-as-alive", $"Rows with the status {Quoted(assumedAlive, "or")} count as alive, because "
                + "--dead does not list it. Add it to --dead if it means death, or to --alive to confirm.");
        }
    }

    private static string Quoted(IEnumerable<string> values, string conjunction) =>
        Words.List(values.Select(value => $"'{value}'"), conjunction);

    private static bool Has(string list, string key) => key.Length > 0 && list.Contains($" {key} ", StringComparison.Ordinal);

    private static bool Lists(IReadOnlyList<string> values, string status) => Factor.Match(values, status) >= 0
        || (char.IsLetter(status[0]) && values.Any(value => value.Length == status.Length && Names.Key(value) == Names.Key(status)));

    private bool? Decide(string status)
    {
        if (options.DeadValues.Count > 0 && Lists(options.DeadValues, status))
        {
            unmet.RemoveWhere(value => Lists([value], status));
            return true;
        }
        if (options.AliveValues.Count > 0 && Lists(options.AliveValues, status)) return false;
        bool? usual = Usual(status);
        if (options.DeadValues.Count == 0 || usual == false) return usual;
        if (options.AliveValues.Count > 0) return null;
        if (assumedAlive.Count < Limits.Levels) assumedAlive.Add(status);
        return false;
    }

    private bool? Usual(string status)
    {
        if (!char.IsLetter(status[0]))
            return NumericCovariate.TryParse(status.Replace(',', '.'), out double number) && number is 0 or 1 ? number == 1 : null;
        string key = Names.Key(status);
        return Has(Dead, key) || (asksIfDead && Has(" yes y t oui o ja j ", key)) ? true
            : Has(Alive, key) || (asksIfDead && Has(" no n f non nein ", key)) ? false
            : null;
    }
}
