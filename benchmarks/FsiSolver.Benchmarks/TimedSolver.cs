using System.Diagnostics;
using FsiSolver.Sparse;

namespace FsiSolver.Benchmarks;

/// <summary>The library's solver, with a clock on its triangular solves. Only one solve may run at a time.</summary>
internal sealed class TimedSolver(int threads) : ISparseSolver
{
    public Stopwatch Solves { get; } = new();

    public int Orderings { get; private set; }

    public ISymbolicFactorization Analyze(SparsityPattern pattern, CancellationToken cancellationToken = default)
    {
        Orderings++;
        return new Plan(new SupernodalSolver { Threads = threads }.Analyze(pattern, cancellationToken), Solves);
    }

    private sealed class Plan(ISymbolicFactorization inner, Stopwatch clock) : ISymbolicFactorization
    {
        public long FactorEntries => inner.FactorEntries;

        public IFactorization Factor(SparseMatrix matrix, MatrixKind kind, IProgress<ProgressReport>? progress = null, CancellationToken cancellationToken = default) =>
            new TimedFactor(inner.Factor(matrix, kind, progress, cancellationToken), clock);

        public Inertia CountInertia(SparseMatrix matrix, IProgress<ProgressReport>? progress = null, CancellationToken cancellationToken = default) =>
            inner.CountInertia(matrix, progress, cancellationToken);
    }

    private sealed class TimedFactor(IFactorization inner, Stopwatch clock) : IFactorization
    {
        public int Size => inner.Size;

        public Inertia Inertia => inner.Inertia;

        public void Solve(ReadOnlySpan<double> b, Span<double> destination)
        {
            clock.Start();
            inner.Solve(b, destination);
            clock.Stop();
        }

        public void Dispose() => inner.Dispose();
    }
}
