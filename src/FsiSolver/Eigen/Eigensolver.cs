using FsiSolver.Sparse;

namespace FsiSolver.Eigen;

/// <summary>Finds the lowest eigenvalues of a symmetric problem, or the lowest above a bound, by block shift-invert Lanczos.</summary>
public static class Eigensolver
{
    /// <summary>The lowest eigenpairs of K·x = λ·M·x, proved complete.</summary>
    /// <exception cref="InvalidInputException">The matrices are unfit, or have fewer finite eigenvalues than that.</exception>
    /// <exception cref="ConvergenceException">The iteration did not converge, or its count could not be proved.</exception>
    public static EigenResult Solve(SparseMatrix stiffness, SparseMatrix mass, int count) =>
        Solve(new MatrixEigenproblem(stiffness, mass), new EigenOptions { Count = count });

    /// <summary>The eigenpairs that the options ask for.</summary>
    /// <exception cref="InvalidInputException">An option is out of range, or there are fewer finite eigenvalues than that.</exception>
    /// <exception cref="ConvergenceException">The iteration did not converge, or its count could not be proved.</exception>
    public static EigenResult Solve(IEigenproblem problem, EigenOptions options, IProgress<ProgressReport>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        using var search = new SpectrumSearch(problem, options, progress, cancellationToken);
        return search.Run();
    }
}
