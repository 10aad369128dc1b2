using MathNet.Numerics.Distributions;

namespace Graunt.Forecasting.Fitting;

/// <summary>
/// Estimates with their error. All of it follows from each cell's information about its log rate, so a saved model keeps that in place
/// of a covariance matrix, and can still be bootstrapped.
/// </summary>
internal sealed class EstimationError
{
    private readonly Lazy<Parts> parts;

    /// <summary>The information is on the layout's grid, and 0 in the cells that were not fitted.</summary>
    public EstimationError(Layout layout, LeeCarterMethod method, double[] estimates, double[] information, Predictor? predictor = null)
    {
        (Method, Estimates, CellInformation) = (method, estimates, information);
        parts = new(() => new Parts(predictor ?? new Predictor(layout, information), estimates, information));
    }

    private EstimationError(EstimationError other, Matrix refits) =>
        (Method, Estimates, CellInformation, parts, Refits) = (other.Method, other.Estimates, other.CellInformation, other.parts, refits);

    public LeeCarterMethod Method { get; }

    public double[] Estimates { get; }

    /// <summary>Fitted deaths over the dispersion; for SVD, the reciprocal of the residual variance.</summary>
    public double[] CellInformation { get; }

    /// <summary>The estimates of each bootstrap refit, one a row; null if draws are normal.</summary>
    public Matrix? Refits { get; }

    public ConstraintList Constraints => parts.Value.List;

    public NormalError Normal => parts.Value.Normal;

    public EstimationError With(Matrix refits) => new(this, refits);

    public double[] Draw(long seed, int index) =>
        Refits?.Row(index % Refits.Rows).ToArray() ?? Normal.Draw(new RandomStream(seed, index, substream: -1));

    /// <summary>Refits to data simulated from the fit, with as much noise as the fit left unexplained.</summary>
    public (EstimationError Error, BootstrapSample Sample) Bootstrapped(int samples, Execution execution)
    {
        (Predictor predictor, Constraints constraints) = (parts.Value.Predictor, parts.Value.Constraints);
        double[] weights = predictor.Pick(CellInformation), logRates = predictor.LogRates(Estimates);
        double[] baseline = [.. weights.Select((weight, i) => weight * Math.Exp(Math.Min(-logRates[i], 700)))];
        BootstrapSample sample = Bootstrap.Run(samples, Estimates.Length, (random, nested) =>
        {
            double[]? theta = Method == LeeCarterMethod.Svd ? RefitLogRates(random) : RefitDeaths(random, nested);
            if (theta is not null) constraints.Impose(theta);
            return theta;
        }, execution);
        return (With(sample.Around(Estimates).Sample!), sample);

        double[] RefitLogRates(RandomStream random) => SingularValueFit.Estimate(
            predictor.Layout.Grid, [.. logRates.Select((logRate, i) => logRate + (random.NextNormal() / Math.Sqrt(weights[i])))]);

        // Dividing deaths and exposure by the dispersion leaves Poisson counts with the rates' observed variance.
        double[]? RefitDeaths(RandomStream random, Execution nested)
        {
            double[] deaths = Array.ConvertAll(weights, mean =>
                mean < 1e8 ? Poisson.Sample(random, mean) : mean + (Math.Sqrt(mean) * random.NextNormal()));
            Summit summit = new PoissonClimb(predictor, deaths, baseline).From([.. Estimates], nested);
            return summit.Converged ? summit.Theta : null;
        }
    }

    private sealed class Parts
    {
        public Parts(Predictor predictor, double[] estimates, double[] information)
        {
            (Predictor, Constraints) = (predictor, new Constraints(predictor));
            List = new ConstraintList(predictor, estimates, Constraints.Impose((double[])estimates.Clone()));
            Normal = new NormalError(predictor, estimates, predictor.Pick(information), List);
        }

        public Predictor Predictor { get; }

        public Constraints Constraints { get; }

        public ConstraintList List { get; }

        public NormalError Normal { get; }
    }
}
