namespace Graunt.Inference;

/// <summary>A design from the names of its coefficients alone, for models that are defined and not fitted.</summary>
internal static class NamedDesign
{
    extension(Design)
    {
        /// <summary>
        /// Reads names such as <c>sex=M</c>, <c>log(amount)</c> and <c>age:sex=M</c>. A factor's levels are those that the names mention.
        /// </summary>
        public static Design FromNames(IReadOnlyList<string> names)
        {
            DesignColumn[] columns = [.. names.Select(Column)];
            BasisVariable[] variables = [.. columns.SelectMany(column => column.Parts).Where(part => part.Axis is null)
                .GroupBy(part => part.Variable, StringComparer.OrdinalIgnoreCase).Select(Variable)];
            return new Design(columns, variables);
        }
    }

    private static DesignColumn Column(string name)
    {
        DesignPart[] parts = [.. TermsParser.Split(name, ':').Select(Part)];
        return new DesignColumn(name, string.Join(":", parts.Select(part => part.Variable)), parts);
    }

    private static DesignPart Part(string text)
    {
        DesignPart part = text.Split('=', 2, StringSplitOptions.TrimEntries) is [var factor, var level] ? new LevelPart(factor, [level])
            : text.StartsWith("log(", StringComparison.Ordinal) && text.EndsWith(')') ? new LogPart(text[4..^1].Trim())
            : new SlopePart(text);
        return part.Axis is null || part is SlopePart
            ? part
            : throw new InputException($"A defined model takes {part.Variable} only as a slope, not as '{text}'.");
    }

    private static BasisVariable Variable(IGrouping<string, DesignPart> parts)
    {
        string[] levels = [.. parts.OfType<LevelPart>().SelectMany(part => part.Levels).Distinct().Order(StringComparer.Ordinal)];
        if (levels.Length == 0) return new BasisVariable(parts.Key, typical: parts.OfType<LogPart>().Any() ? 1 : 0);
        if (!parts.All(part => part is LevelPart))
            throw new InputException($"The parameters use {parts.Key} both as a number and as a factor. Keep one use.");
        return levels.Length > 1
            ? new BasisVariable(parts.Key, levels)
            : throw new InputException($"{parts.Key} has only the level {levels[0]}. Name its reference level too, with the value 0, "
                + $"as in --parameter {parts.Key}=LEVEL=0.");
    }
}
