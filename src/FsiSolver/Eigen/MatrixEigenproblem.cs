using FsiSolver.Sparse;

namespace FsiSolver.Eigen;

/// <summary>K·x = λ·M·x for sparse symmetric matrices. Either may be singular, but not both on one vector. One thread may use it at a time.</summary>
public sealed class MatrixEigenproblem : IEigenproblem
{
    private readonly SparseMatrix stiffness;
    private readonly SparseMatrix mass;
    private readonly ISparseSolver solver;
    private readonly Workers workers;
    private readonly BlockSum shifted;
    private ISymbolicFactorization? plan;

    /// <summary>States the problem. The matrices are not copied, and must not change while it is in use.</summary>
    /// <param name="stiffness">K, symmetric, with both triangles stored.</param>
    /// <param name="mass">M, symmetric positive semi-definite, with both triangles stored.</param>
    /// <param name="solver">The solver of the shifted systems; by default a <see cref="SupernodalSolver"/>.</param>
    /// <exception cref="InvalidInputException">The sizes differ, or M is zero or has a negative diagonal entry.</exception>
    public MatrixEigenproblem(SparseMatrix stiffness, SparseMatrix mass, ISparseSolver? solver = null)
    {
        ArgumentNullException.ThrowIfNull(stiffness);
        ArgumentNullException.ThrowIfNull(mass);
        (this.stiffness, this.mass, this.solver) = (stiffness, mass, solver ?? new SupernodalSolver());
        workers = new(this.solver is SupernodalSolver own ? own.Threads : 1);
        if (stiffness.ColumnCount != Size || mass.RowCount != Size || mass.ColumnCount != Size)
            throw new InvalidInputException($"The stiffness is {Size} × {stiffness.ColumnCount} and the mass {mass.RowCount} × {mass.ColumnCount}; both must be square and of one size.");
        double[] diagonal = mass.Diagonal();
        if (Array.FindIndex(diagonal, entry => !(entry >= 0)) is >= 0 and int row)
            throw new InvalidInputException($"The mass has {diagonal[row].Show()} on its diagonal in row {row}; it must be positive semi-definite.");
        MostEigenvalues = diagonal.Count(entry => entry > 0);
        if (MostEigenvalues == 0) throw new InvalidInputException("The mass is zero, so there are no finite eigenvalues. Give some unknown a mass.");

        // In K − σM a small σ would hide a fault of M from the solver's own check.
        Symmetry.Require(mass.Pattern, mass.Entries, Equilibration.Of(mass.Pattern, mass.Entries, definite: true, workers));
        shifted = new(Size, Size, [new(stiffness), new(mass)], workers);
    }

    /// <inheritdoc/>
    public int Size => stiffness.RowCount;

    /// <inheritdoc/>
    public int MostEigenvalues { get; }

    /// <inheritdoc/>
    public void ApplyMass(ReadOnlySpan<double> x, Span<double> destination) => mass.Multiply(x, destination, workers);

    /// <inheritdoc/>
    /// <exception cref="FactorizationException">K − σM is positive definite for no σ: some vector has neither stiffness nor mass.</exception>
    public IShiftedInverse InvertBelowSpectrum(IProgress<ProgressReport>? progress, CancellationToken cancellationToken)
    {
        double step = SmallShift(stiffness.Diagonal(), mass.Diagonal());
        for (double shift = 0; ; shift = shift == 0 ? -step : 10 * shift)
        {
            try
            {
                return new Inverse(shift, Plan(cancellationToken).Factor(At(shift), MatrixKind.PositiveDefinite, progress, cancellationToken));
            }
            catch (FactorizationException) when (-shift < 1e14 * step)
            {
                // K is singular or indefinite: go further down.
            }
        }
    }

    /// <inheritdoc/>
    public IShiftedInverse Invert(double shift, IProgress<ProgressReport>? progress, CancellationToken cancellationToken) =>
        new Inverse(shift, Plan(cancellationToken).Factor(At(shift), MatrixKind.Symmetric, progress, cancellationToken));

    /// <inheritdoc/>
    public int CountBelow(double value, IProgress<ProgressReport>? progress, CancellationToken cancellationToken) =>
        Plan(cancellationToken).CountInertia(At(value), progress, cancellationToken).Negative;

    /// <summary>A distance below zero that is well clear of the round-off in K, and still small beside the first elastic eigenvalue.</summary>
    internal static double SmallShift(double[] stiffness, double[] mass)
    {
        double typical = stiffness.Sum(Math.Abs) / mass.Sum();
        return 1e-10 * (typical > 0 ? typical : 1);
    }

    private ISymbolicFactorization Plan(CancellationToken cancellationToken) => plan ??= solver.Analyze(shifted.Pattern, cancellationToken);

    private SparseMatrix At(double shift) => shifted.Evaluate([1, -shift], workers);

    private sealed class Inverse(double shift, IFactorization factor) : IShiftedInverse
    {
        public double Shift => shift;

        public int EigenvaluesBelow => factor.Inertia.Negative;

        public void Apply(ReadOnlySpan<double> x, ReadOnlySpan<double> massTimesX, Span<double> destination) => factor.Solve(massTimesX, destination);

        public void Dispose() => factor.Dispose();
    }
}
