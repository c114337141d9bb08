namespace FsiSolver.Sparse;

/// <summary>A solver that keeps the plan and the Cholesky factor of one matrix, for a series of analyses that share it. Disposing it frees the factor.</summary>
internal sealed class FactorCache(ISparseSolver solver, SparseMatrix kept) : ISparseSolver, IDisposable
{
    private ISymbolicFactorization? plan;
    private IFactorization? factor;

    public ISymbolicFactorization Analyze(SparsityPattern pattern, CancellationToken cancellationToken = default) =>
        kept.Pattern.Matches(pattern) ? new Plan(this, plan ??= solver.Analyze(pattern, cancellationToken), kept) : solver.Analyze(pattern, cancellationToken);

    public void Dispose() => factor?.Dispose();

    private sealed class Plan(FactorCache owner, ISymbolicFactorization inner, SparseMatrix kept) : ISymbolicFactorization
    {
        public long FactorEntries => inner.FactorEntries;

        public IFactorization Factor(SparseMatrix matrix, MatrixKind kind, IProgress<ProgressReport>? progress = null, CancellationToken cancellationToken = default) =>
            kind == MatrixKind.PositiveDefinite && matrix.Values.SequenceEqual(kept.Values)
                ? new Borrowed(owner.factor ??= inner.Factor(matrix, kind, progress, cancellationToken))
                : inner.Factor(matrix, kind, progress, cancellationToken);

        public Inertia CountInertia(SparseMatrix matrix, IProgress<ProgressReport>? progress = null, CancellationToken cancellationToken = default) => inner.CountInertia(matrix, progress, cancellationToken);
    }

    private sealed class Borrowed(IFactorization inner) : IFactorization
    {
        public int Size => inner.Size;

        public Inertia Inertia => inner.Inertia;

        public void Solve(ReadOnlySpan<double> b, Span<double> destination) => inner.Solve(b, destination);

        public void Dispose()
        {
            // The cache owns it.
        }
    }
}
