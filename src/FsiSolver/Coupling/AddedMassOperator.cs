using FsiSolver.Sparse;

namespace FsiSolver.Coupling;

/// <summary>Ma = C·H⁻¹·Cᵀ, applied without being formed. Several threads may use it at once. It does not own the factor.</summary>
public sealed class AddedMassOperator
{
    private readonly SparseMatrix coupling;
    private readonly SparseMatrix transposed;
    private readonly IFactorization laplacian;

    /// <summary>The operator of an incompressible fluid.</summary>
    /// <param name="coupling">C, as from <see cref="WettedSurface.CouplingMatrix"/>.</param>
    /// <param name="laplacian">The factor of H = ∫ ∇p·∇q / ρ, on a space with a zero-pressure boundary.</param>
    /// <exception cref="ArgumentException">The sizes do not fit.</exception>
    public AddedMassOperator(SparseMatrix coupling, IFactorization laplacian)
    {
        ArgumentNullException.ThrowIfNull(coupling);
        ArgumentNullException.ThrowIfNull(laplacian);
        if (coupling.ColumnCount != laplacian.Size) throw new ArgumentException($"C has {coupling.ColumnCount} columns, but H has {laplacian.Size} rows.", nameof(laplacian));
        (this.coupling, transposed, this.laplacian) = (coupling, coupling.Transposed(), laplacian);
    }

    /// <summary>The number of rows and columns of Ma.</summary>
    public int Size => coupling.RowCount;

    /// <summary>destination = Ma·x, for one vector or for several stored one after another.</summary>
    /// <exception cref="ArgumentException">The spans do not hold equally many vectors of <see cref="Size"/>.</exception>
    public void Apply(ReadOnlySpan<double> x, Span<double> destination)
    {
        if (x.Length != destination.Length || (Size == 0 ? x.Length : x.Length % Size) != 0)
            throw new ArgumentException($"The input ({x.Length} numbers) and destination ({destination.Length}) must be equally many vectors of length {Size}.", nameof(x));
        const int Batch = 16;
        for (int first = 0; first < x.Length; first += Batch * Size)
        {
            int length = Math.Min(Batch * Size, x.Length - first);
            var potential = new double[length / Size * laplacian.Size];
            transposed.Multiply(x.Slice(first, length), potential);
            laplacian.Solve(potential, potential);
            coupling.Multiply(potential, destination.Slice(first, length));
        }
    }

    /// <summary>Ma as a dense symmetric matrix, at the cost of one solve for each row.</summary>
    /// <exception cref="MemoryLimitException">It would not fit in memory.</exception>
    public double[,] ToMatrix(CancellationToken cancellationToken = default)
    {
        const int Batch = 64;
        MemoryLimitException.ThrowIfBeyond(null, (long)Size * Size * sizeof(double), $"The added-mass matrix on {Size} unknowns");
        var matrix = new double[Size, Size];
        for (int first = 0; first < Size; first += Batch)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int count = Math.Min(Batch, Size - first);
            var columns = new double[count * Size];
            for (int j = 0; j < count; j++) columns[j * Size + first + j] = 1;
            Apply(columns, columns);
            for (int j = 0; j < count; j++)
                for (int i = first + j; i < Size; i++) matrix[first + j, i] = matrix[i, first + j] = columns[j * Size + i];
        }

        return matrix;
    }
}
