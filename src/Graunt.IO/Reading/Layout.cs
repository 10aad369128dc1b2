using System.Collections.Concurrent;
using Graunt.IO.Text;

namespace Graunt.IO.Reading;

/// <summary>What a column holds.</summary>
internal enum RoleKind
{
    Number,
    Date,
    Text,

    /// <summary>Text that says dead or alive.</summary>
    Status,

    /// <summary>Numbers or text, as the file turns out.</summary>
    Any,
}

/// <summary>A column that a reader looks for. Headers match without regard to case, accents, spaces and punctuation.</summary>
/// <param name="Name">Its name in messages and in <c>--column</c>.</param>
/// <param name="Kind">What it holds.</param>
/// <param name="Synonyms">Its other names, separated by commas.</param>
internal sealed record Role(string Name, RoleKind Kind, string Synonyms = "")
{
    /// <summary>Whether a file may lack the column.</summary>
    public bool Optional { get; init; }

    /// <summary>Whether a cell may be blank.</summary>
    public bool Blanks { get; init; }

    /// <summary>Whether its numbers are below a thousand, so that the mark in 65,125 can only be a decimal one.</summary>
    public bool Small { get; init; }

    /// <summary>Whether it is also among the covariates, under the role's name. If optional, it is then read only when wanted.</summary>
    public bool Covariate { get; init; }

    /// <summary>Whether text that differs only in case is kept apart, as identifiers are.</summary>
    public bool KeepsCase { get; init; }
}

/// <summary>
/// One set of columns in which some kind of data may come. All other columns are covariates, and <c>sex</c> is always known.
/// </summary>
/// <param name="what">The data in a message, as in "lives by ages need entry_age, exit_age and status".</param>
/// <param name="roles">The columns.</param>
internal sealed class Layout(string what, params Role[] roles)
{
    private readonly ConcurrentDictionary<string, string[]> synonymKeys = new();

    public string What => what;

    public IReadOnlyList<Role> Roles { get; } = roles.Any(role => role.Name == "sex") ? roles : [.. roles, UsualRoles.Sex];

    /// <summary>The keys of a role's synonyms, worked out only if its own name is not found.</summary>
    public string[] SynonymKeys(Role role) => synonymKeys.GetOrAdd(role.Name, _ => Names.Keys(role.Synonyms));
}
