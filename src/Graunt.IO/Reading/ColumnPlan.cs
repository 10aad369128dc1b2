using Graunt.IO.Text;

namespace Graunt.IO.Reading;

/// <summary>A column to be read from some stacked files: where it is in each, and what it becomes.</summary>
internal sealed class ColumnPlan
{
    private ColumnPlan(string name, Role? role, int files)
    {
        (Name, Role, Kind) = (name, role, role?.Kind ?? RoleKind.Any);
        Columns = new int[files];
        Array.Fill(Columns, -1);
        Levels = new LevelTable(role?.KeepsCase == true);
    }

    public string Name { get; }

    public Role? Role { get; }

    /// <summary>Its position in each file, or -1.</summary>
    public int[] Columns { get; }

    /// <summary>What it holds. <see cref="RoleKind.Any"/> is read as numbers for as long as every cell is one.</summary>
    public RoleKind Kind { get; set; }

    public bool IsNumeric => Kind is RoleKind.Number or RoleKind.Any;

    /// <summary>The names under which it is a covariate: its own, or those by which it was asked for.</summary>
    public List<string> CovariateNames { get; } = [];

    /// <summary>Whether it was asked for by name, so that a fault in it matters.</summary>
    public bool Asked { get; private set; }

    /// <summary>Whether it is to serve as a factor, and so may not have a level for every row.</summary>
    public bool Limited { get; private set; }

    public LevelTable Levels { get; }

    /// <summary>The roles and the wanted covariates of some files.</summary>
    public static List<ColumnPlan> For(IReadOnlyList<TextTable> tables, ReadOptions options)
    {
        List<ColumnPlan> plans = All(tables);
        bool keepsAll = options.Covariates is null;
        string[] wanted = [.. options.Covariates ?? [], .. options.Selection.Where.Select(w => w.Column), .. options.Deduplicate];
        foreach (string name in wanted)
        {
            ColumnPlan? plan = plans.Find(p => p.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? plans.Find(p => tables.Where((table, file) => p.Columns[file] >= 0 && table.Map.Find(name) == p.Columns[file]).Any())
                ?? plans.Find(p => p.Role == UsualRoles.Sex && Names.Keys(p.Role.Synonyms).Contains(Names.Key(name)));
            // After a misspelt name all columns are kept, so that the refusal can suggest the right one.
            if (plan is null)
                keepsAll |= name is not ("id" or "age" or "year" or "duration") && !name.StartsWith("amount", StringComparison.Ordinal);
            else if (plan.Role is not { Covariate: false }) plan.Ask(name, asFactor: options.Covariates?.Contains(name) == true);
        }
        foreach (ColumnPlan plan in plans)
        {
            bool own = plan.Role is null ? keepsAll && !plan.Asked : plan.Role.Covariate && (keepsAll || !plan.Role.Optional);
            if (own && !plan.CovariateNames.Contains(plan.Name)) plan.CovariateNames.Insert(0, plan.Name);
        }
        plans.RemoveAll(plan => plan.CovariateNames.Count == 0 && plan.Role is not { Covariate: false });
        return plans;
    }

    private static List<ColumnPlan> All(IReadOnlyList<TextTable> tables)
    {
        var plans = new List<ColumnPlan>();
        var byName = new Dictionary<string, ColumnPlan>(StringComparer.OrdinalIgnoreCase);
        var roleNames = new HashSet<string>(tables.SelectMany(table => table.Map.Describe().Keys), StringComparer.OrdinalIgnoreCase);
        for (int file = 0; file < tables.Count; file++)
        {
            ColumnMap map = tables[file].Map;
            foreach (Role role in map.Layout.Roles.Where(role => map.Column(role.Name) >= 0))
                Plan(role.Name, role).Columns[file] = map.Column(role.Name);
            for (int column = 0; column < map.Headers.Length; column++)
            {
                string header = map.Headers[column], name = header;
                if (header.Length == 0 || map.RoleOf(column) is not null) continue;
                for (int copy = 2; roleNames.Contains(name) || byName.GetValueOrDefault(name)?.Columns[file] >= 0; copy++)
                    name = $"{header}_{copy}";
                Plan(name, null).Columns[file] = column;
            }
        }
        return plans;

        ColumnPlan Plan(string name, Role? role)
        {
            if (!byName.TryGetValue(name, out ColumnPlan? plan)) plans.Add(byName[name] = plan = new ColumnPlan(name, role, tables.Count));
            return plan;
        }
    }

    private void Ask(string name, bool asFactor)
    {
        (Asked, Limited) = (true, Limited || (asFactor && Role?.KeepsCase != true));
        if (Role is not null && name.Equals(Name, StringComparison.OrdinalIgnoreCase)) name = Name;
        if (!CovariateNames.Contains(name, StringComparer.OrdinalIgnoreCase)) CovariateNames.Add(name);
    }
}
