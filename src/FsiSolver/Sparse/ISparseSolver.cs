using System.Numerics;

namespace FsiSolver.Sparse;

/// <summary>A direct solver for sparse symmetric systems. Every analysis reaches its solver through this interface.</summary>
public interface ISparseSolver
{
    /// <summary>Orders the unknowns and plans the factorization of every matrix with this pattern.</summary>
    /// <exception cref="InvalidInputException">The pattern is not square and symmetric.</exception>
    ISymbolicFactorization Analyze(SparsityPattern pattern, CancellationToken cancellationToken = default);
}

/// <summary>The ordering and plan for one pattern. It serves any number of factorizations, on any threads.</summary>
public interface ISymbolicFactorization
{
    /// <summary>The entries that a factor will store, unless pivots are delayed.</summary>
    long FactorEntries { get; }

    /// <summary>Factors a matrix that has the analysed pattern.</summary>
    /// <exception cref="ArgumentException">The pattern is another.</exception>
    /// <exception cref="InvalidInputException">The matrix is not symmetric, or an entry is not finite.</exception>
    /// <exception cref="FactorizationException">The matrix is singular, or not positive definite as stated.</exception>
    /// <exception cref="MemoryLimitException">The factor would not fit in memory.</exception>
    IFactorization Factor(SparseMatrix matrix, MatrixKind kind, IProgress<ProgressReport>? progress = null, CancellationToken cancellationToken = default);

    /// <summary>Counts the signs of the eigenvalues of a matrix that has the analysed pattern, without keeping its factor.</summary>
    /// <exception cref="ArgumentException">The pattern is another.</exception>
    /// <exception cref="InvalidInputException">The matrix is not symmetric, or an entry is not finite.</exception>
    /// <exception cref="MemoryLimitException">The working storage would not fit in memory.</exception>
    Inertia CountInertia(SparseMatrix matrix, IProgress<ProgressReport>? progress = null, CancellationToken cancellationToken = default);

    /// <summary>Factors the complex symmetric (not Hermitian) matrix real + i·imaginary. Both parts have the analysed pattern.</summary>
    /// <inheritdoc cref="Factor" path="/exception"/>
    /// <exception cref="NotSupportedException">The solver is for real matrices only.</exception>
    IComplexFactorization FactorComplex(SparseMatrix real, SparseMatrix imaginary, CancellationToken cancellationToken = default) =>
        throw new NotSupportedException("This solver cannot factor complex matrices.");
}

/// <summary>A factored complex symmetric matrix A. Several threads may solve with it at once. Dispose it to free the factor promptly.</summary>
public interface IComplexFactorization : IDisposable
{
    /// <summary>The number of rows of A.</summary>
    int Size { get; }

    /// <inheritdoc cref="IFactorization.Solve"/>
    void Solve(ReadOnlySpan<Complex> b, Span<Complex> destination);
}

/// <summary>A factored matrix A. Several threads may solve with it at once. Dispose it to free the factor promptly.</summary>
public interface IFactorization : IDisposable
{
    /// <summary>The number of rows of A.</summary>
    int Size { get; }

    /// <summary>The signs of the eigenvalues of A.</summary>
    Inertia Inertia { get; }

    /// <summary>
    /// Solves A·x = b for one right-hand side, or for several stored one after another, which is much quicker than one at
    /// a time. The two spans may be the same.
    /// </summary>
    /// <exception cref="ArgumentException">The lengths differ or are no multiple of <see cref="Size"/>, or the spans overlap in part.</exception>
    /// <exception cref="ObjectDisposedException">The factor has been freed.</exception>
    void Solve(ReadOnlySpan<double> b, Span<double> destination);
}

/// <summary>What is known of a matrix, which decides how it is factored.</summary>
public enum MatrixKind
{
    /// <summary>Symmetric, and perhaps indefinite: LDLᵀ with 1 × 1 and 2 × 2 pivots.</summary>
    Symmetric,

    /// <summary>Symmetric positive definite: Cholesky's method, which needs no pivoting.</summary>
    PositiveDefinite,
}

/// <summary>How many eigenvalues of a symmetric matrix have each sign.</summary>
/// <param name="Positive">The number above zero.</param>
/// <param name="Negative">The number below zero.</param>
/// <param name="Zero">The number whose pivots vanished. Round-off may give an exactly zero eigenvalue either sign.</param>
public readonly record struct Inertia(int Positive, int Negative, int Zero);

/// <summary>A matrix is singular to working precision, or is not positive definite although it was said to be.</summary>
/// <param name="message">What was found.</param>
/// <param name="row">A row that takes part in the defect.</param>
public sealed class FactorizationException(string message, int row) : InvalidInputException(message)
{
    /// <summary>A row, counted from 0, that takes part in the defect.</summary>
    public int Row { get; } = row;
}
