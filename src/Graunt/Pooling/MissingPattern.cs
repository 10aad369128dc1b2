namespace Graunt.Pooling;

/// <summary>The lives of one scheme that have the same factors recorded.</summary>
/// <param name="Scheme">The scheme: its file's name without the extension, or its value in the scheme column.</param>
/// <param name="Recorded">The factors that these lives have; the others are unknown.</param>
/// <param name="Lives">The number of lives.</param>
/// <param name="Deaths">The deaths among them.</param>
/// <param name="Exposure">Their central exposure, in years.</param>
public sealed record MissingPattern(string Scheme, IReadOnlyList<string> Recorded, int Lives, int Deaths, double Exposure);
