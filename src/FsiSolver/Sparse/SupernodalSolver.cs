using FsiSolver.Dense;

namespace FsiSolver.Sparse;

/// <summary>
/// The managed sparse direct solver: nested dissection, then a multifrontal factorization on vector kernels and threads.
/// It scales each matrix itself, and its results do not depend on the number of threads. Immutable.
/// </summary>
public sealed record SupernodalSolver : ISparseSolver
{
    /// <summary>The most threads to use; 0, the default, for one per processor.</summary>
    public int Threads { get; init; }

    /// <summary>The most bytes that one factorization may take; by default, what the process has left.</summary>
    public long? MemoryLimit { get; init; }

    internal Kernels<double> Kernels { get; init; } = Dense.Kernels.Best;

    /// <inheritdoc/>
    public ISymbolicFactorization Analyze(SparsityPattern pattern, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(pattern);
        if (pattern.RowCount != pattern.ColumnCount)
            throw new InvalidInputException($"A {pattern.RowCount} × {pattern.ColumnCount} matrix cannot be factored: it must be square.");
        Symmetry.Require(pattern);
        return new Plan(this, pattern, AssemblyTree.Build(pattern, new Workers(Threads, cancellationToken)));
    }

    internal sealed class Plan(SupernodalSolver solver, SparsityPattern pattern, AssemblyTree tree) : ISymbolicFactorization
    {
        public AssemblyTree Tree => tree;

        public long FactorEntries => tree.FactorEntries;

        public IFactorization Factor(SparseMatrix matrix, MatrixKind kind, IProgress<ProgressReport>? progress = null, CancellationToken cancellationToken = default) =>
            new Factorization(Start(matrix, progress, cancellationToken).Factor(kind == MatrixKind.PositiveDefinite));

        public Inertia CountInertia(SparseMatrix matrix, IProgress<ProgressReport>? progress = null, CancellationToken cancellationToken = default) =>
            Start(matrix, progress, cancellationToken).CountInertia();

        private Multifrontal<double> Start(SparseMatrix matrix, IProgress<ProgressReport>? progress, CancellationToken cancellationToken)
        {
            ArgumentNullException.ThrowIfNull(matrix);
            if (!pattern.Matches(matrix.Pattern)) throw new ArgumentException("The matrix does not have the pattern that was analysed; analyse its own.", nameof(matrix));
            return new(tree, pattern, matrix.Entries, solver.Kernels, new Workers(solver.Threads, cancellationToken), solver.MemoryLimit, progress);
        }
    }

    private sealed class Factorization(SupernodalFactor<double> factor) : IFactorization
    {
        public int Size => factor.Size;

        public Inertia Inertia => factor.Inertia;

        public void Solve(ReadOnlySpan<double> b, Span<double> destination) => factor.Solve(b, destination);

        public void Dispose() => factor.Dispose();
    }
}
