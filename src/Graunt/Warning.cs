namespace Graunt;

/// <summary>Something to know before relying on a result.</summary>
/// <param name="Code">A stable name for programs to test, such as <c>weak-identification</c>.</param>
/// <param name="Message">The cause and what to do about it. Its wording may change between versions.</param>
public sealed record Warning(string Code, string Message);
