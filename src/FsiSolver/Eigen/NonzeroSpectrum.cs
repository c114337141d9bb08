using FsiSolver.Sparse;

namespace FsiSolver.Eigen;

/// <summary>
/// The eigenpairs above a null space too large to find, such as the circulation modes of a displacement fluid. Seen from a shift σ,
/// the null space has θ = −1/σ, and drowns whatever lies far above σ. So counts by inertia first bring each shift close under the
/// next eigenvalue, and the spectrum is taken band by band.
/// </summary>
internal sealed class NonzeroSpectrum(IEigenproblem problem, EigenOptions options, double floor, IProgress<ProgressReport>? progress, CancellationToken cancellation)
{
    private const double Stride = 30;
    private double from = floor;
    private int? below;

    /// <summary>A value that is no eigenvalue, and near under the next one.</summary>
    public double Shift => from;

    /// <summary>The number of eigenvalues under it, the zero ones included.</summary>
    public int Below => below!.Value;

    /// <summary>The least value that round-off in a stiffness leaves clear of zero.</summary>
    public static double Floor(double[] stiffness, double[] mass) => 1e-13 * stiffness.Zip(mass, (k, m) => m > 0 ? k / m : 0).DefaultIfEmpty().Max();

    /// <summary>Moves up to just under the next eigenvalue, trying a guess first. False if there is none left.</summary>
    public bool Approach(double guess = 0)
    {
        below ??= Count(from);
        if (below >= problem.MostEigenvalues) return false;
        if (guess > from && Count(guess) == below) from = guess;
        for (int step = 0; step < 14; step++, from *= Stride)
            if (Count(Stride * from) > below) return true;
        return false;
    }

    /// <summary>The next band, proved complete: about so many pairs, and at least one. Call <see cref="Approach"/> first.</summary>
    public EigenResult Next(int wanted)
    {
        EigenResult band;
        try
        {
            band = Solve(from);
        }
        catch (FactorizationException)
        {
            band = Solve(0.999 * from);
        }

        (from, below) = (band.Edge, null);
        return band;

        EigenResult Solve(double shift) =>
            Eigensolver.Solve(problem, options with { Count = Math.Clamp(wanted, 1, problem.MostEigenvalues - Below), Above = shift, OverNullSpace = true }, progress, cancellation);
    }

    private int Count(double value) => problem.CountBelow(value, progress, cancellation);
}
