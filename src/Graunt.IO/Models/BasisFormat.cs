namespace Graunt.IO.Models;

/// <summary>How one kind of basis is saved. Once released, a kind's name and fields must open in every later version.</summary>
internal abstract class BasisFormat
{
    private static readonly BasisFormat[] All =
        [.. typeof(BasisFormat).Assembly.GetTypes().Where(t => t.IsSubclassOf(typeof(BasisFormat)) && !t.IsAbstract).Select(t =>
            (BasisFormat)Activator.CreateInstance(t)!)];

    public abstract string Kind { get; }

    /// <summary>Saves a basis of any kind; a format uses it for a basis inside its own.</summary>
    public static SavedObject Save(Basis basis) =>
        All.Select(format => format.TryWrite(basis)).FirstOrDefault(saved => saved is not null)
        ?? throw new InputException(
            $"This kind of basis ({basis.Name}) cannot be saved as a model. Write it out with 'graunt table' instead.");

    public static Basis Open(SavedObject saved)
    {
        string kind = saved.Text("kind");
        return (All.FirstOrDefault(format => format.Kind == kind) ?? throw new NotSupportedException($"a basis of kind '{kind}'"))
            .ReadBasis(saved);
    }

    private protected abstract SavedObject? TryWrite(Basis basis);

    private protected abstract Basis ReadBasis(SavedObject saved);
}

/// <inheritdoc/>
internal abstract class BasisFormat<TBasis> : BasisFormat where TBasis : Basis
{
    protected abstract void Write(TBasis basis, SavedObject saved);

    protected abstract TBasis Read(SavedObject saved);

    private protected sealed override SavedObject? TryWrite(Basis basis)
    {
        if (basis is not TBasis mine) return null;
        SavedObject saved = new SavedObject().Put("kind", Kind);
        Write(mine, saved);
        return saved;
    }

    private protected sealed override Basis ReadBasis(SavedObject saved) => Read(saved);
}
