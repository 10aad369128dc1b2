namespace Graunt;

/// <summary>A failure whose message is written for the user: it gives the place, the cause and the way out.</summary>
public abstract class GrauntException : Exception
{
    private protected GrauntException(string message, Exception? inner) : base(message, inner)
    {
    }
}

/// <summary>Data or options that cannot be used as given. The command exits with 2.</summary>
public sealed class InputException : GrauntException
{
    internal InputException(string message, Exception? inner = null) : base(message, inner)
    {
    }
}

/// <summary>A fit that found no maximum. The command exits with 3 and saves nothing.</summary>
public sealed class FitException : GrauntException
{
    internal FitException(string message, Exception? inner = null) : base(message, inner)
    {
    }
}
