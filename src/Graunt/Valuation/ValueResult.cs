namespace Graunt.Valuation;

/// <summary>Values for each profile and age.</summary>
public sealed class ValueResult
{
    internal ValueResult(Basis basis, ValueOptions options, IReadOnlyList<ValueRow> rows, int draws, IEnumerable<Warning> warnings) =>
        (Basis, Options, Rows, Draws, Warnings) = (basis, options, rows, draws, [.. warnings.Distinct()]);

    /// <summary>A row for each profile and age, the ages running fastest.</summary>
    public IReadOnlyList<ValueRow> Rows { get; }

    /// <summary>The number of draws behind the limits; 0 if there are none.</summary>
    public int Draws { get; }

    /// <summary>What to know before relying on the values.</summary>
    public IReadOnlyList<Warning> Warnings { get; }

    internal Basis Basis { get; }

    internal ValueOptions Options { get; }

    /// <summary>The calendar time from which the lives were followed, where it matters.</summary>
    internal double? Year => Basis.Axes.HasFlag(BasisAxes.Year) ? Options.Year ?? Basis.DefaultYear : null;
}

/// <summary>The values of one profile at one age. Members that the options did not call for are null.</summary>
public sealed record ValueRow
{
    internal ValueRow(Profile profile, double age) => (Profile, Age) = (profile, age);

    /// <summary>The life's covariates.</summary>
    public Profile Profile { get; }

    /// <summary>Its exact age.</summary>
    public double Age { get; }

    /// <summary>The complete expectation of life, until the payments end.</summary>
    public UncertainValue LifeExpectancy { get; internal init; }

    /// <summary>The expected whole years of life, until the payments end.</summary>
    public UncertainValue CurtateLifeExpectancy { get; internal init; }

    /// <summary>1 a year while the life is alive.</summary>
    public UncertainValue? Annuity { get; internal init; }

    /// <summary>1 on its death.</summary>
    public UncertainValue? Assurance { get; internal init; }

    /// <summary>The annuities on it and a second life.</summary>
    public JointValues? Joint { get; internal init; }

    /// <summary>The values by state and move, for a basis with several states.</summary>
    public StateValues? States { get; internal init; }
}

/// <summary>Annuities of 1 a year on two independent lives.</summary>
public sealed record JointValues
{
    internal JointValues(double secondAge) => SecondAge = secondAge;

    /// <summary>The second life's exact age.</summary>
    public double SecondAge { get; }

    /// <summary>While both are alive.</summary>
    public UncertainValue JointLife { get; internal init; }

    /// <summary>While either is alive.</summary>
    public UncertainValue LastSurvivor { get; internal init; }

    /// <summary>To the second life, after the first has died.</summary>
    public UncertainValue Reversionary { get; internal init; }
}
