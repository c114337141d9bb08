using FsiSolver.Dense;

namespace FsiSolver.Sparse;

/// <summary>
/// Solves [A B; Bᵀ Z]·(x, z) = (f, g), where A is block diagonal, without ever joining the blocks. Each is factored alone and solved
/// on a thread of its own, and they meet in the interface matrix Z − Σ Bₖᵀ·Aₖ⁻¹·Bₖ. That matrix is scaled by its flexibilities and
/// factored with pivoting, as every matrix is. One thread may use it at a time.
/// </summary>
internal sealed class PartitionedSolver : IFactorization
{
    private readonly ISparseSolver solver;
    private readonly Workers workers;
    private readonly IFactorization[] blocks;
    private readonly int[] starts;
    private readonly double[] loads;
    private readonly double[] free;
    private readonly Action<int> solveBlock;
    private SparseMatrix border = null!;
    private SparseMatrix borderTransposed = null!;
    private IFactorization? link;

    /// <exception cref="FactorizationException">A block or the interface is singular; the row counts through the whole system.</exception>
    public PartitionedSolver((SparseMatrix Matrix, MatrixKind Kind)[] sides, SparseMatrix border, SparseMatrix corner, ISparseSolver solver, Workers workers, CancellationToken cancellation)
    {
        (this.solver, this.workers, blocks, starts) = (solver, workers, new IFactorization[sides.Length], [0, .. sides.Select(side => side.Matrix.RowCount)]);
        IndexLists.Accumulate(starts);
        (loads, free) = (new double[starts[^1]], new double[starts[^1]]);
        solveBlock = k => blocks[k].Solve(loads.AsSpan(starts[k]..starts[k + 1]), free.AsSpan(starts[k]..starts[k + 1]));
        try
        {
            workers.Invoke([.. sides.Select((side, k) => (Action)(() => blocks[k] = Factor(side.Matrix, side.Kind, starts[k], cancellation)))]);
            Connect(border, corner);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int Size => starts[^1] + border.ColumnCount;

    public Inertia Inertia => blocks.Append(link!).Select(part => part.Inertia).Aggregate((a, b) => new(a.Positive + b.Positive, a.Negative + b.Negative, 0));

    /// <summary>Takes another interface, and keeps the factors of the blocks.</summary>
    public void Connect(SparseMatrix newBorder, SparseMatrix corner)
    {
        (border, borderTransposed) = (newBorder, newBorder.Transposed());
        var flexibilities = new Placed[blocks.Length];
        workers.For(blocks.Length, k => flexibilities[k] = new(Flexibility(k)));
        SparseMatrix matrix = new BlockSum(corner.RowCount, corner.RowCount, [new(corner), .. flexibilities], workers).Evaluate([1, .. blocks.Select(_ => -1.0)], workers);
        link?.Dispose();
        link = Factor(matrix, MatrixKind.Symmetric, starts[^1], default);
    }

    public void Solve(ReadOnlySpan<double> b, Span<double> destination)
    {
        for (int first = 0; first < b.Length; first += Size)
        {
            Span<double> z = destination.Slice(first + loads.Length, border.ColumnCount);
            b.Slice(first, loads.Length).CopyTo(loads);
            b.Slice(first + loads.Length, z.Length).CopyTo(z);
            workers.For(blocks.Length, solveBlock);
            if (!z.IsEmpty)
            {
                borderTransposed.AddProduct(-1, free, z);
                link!.Solve(z, z);
                border.AddProduct(-1, z, loads);
                workers.For(blocks.Length, solveBlock);
            }

            free.CopyTo(destination[first..]);
        }
    }

    public void Dispose()
    {
        foreach (IFactorization? block in blocks) block?.Dispose();
        link?.Dispose();
    }

    private IFactorization Factor(SparseMatrix matrix, MatrixKind kind, int firstRow, CancellationToken cancellation)
    {
        try
        {
            return solver.Analyze(matrix.Pattern, cancellation).Factor(matrix, kind, null, cancellation);
        }
        catch (FactorizationException error)
        {
            throw new FactorizationException(error.Message, firstRow + error.Row);
        }
    }

    /// <summary>Bₖᵀ·Aₖ⁻¹·Bₖ, which is dense on the interface unknowns that touch the block.</summary>
    private SparseMatrix Flexibility(int k)
    {
        SparseMatrix own = border.Rows([.. Enumerable.Range(starts[k], blocks[k].Size)]).Transposed();
        int[] touching = [.. Enumerable.Range(0, own.RowCount).Where(row => !own.Pattern.Rows[row].IsEmpty)];
        int count = touching.Length, size = blocks[k].Size;
        MemoryLimitException.ThrowIfBeyond(null, 40L * count * count, $"The interface matrix of a partitioned step ({count} unknowns on one side)");
        own = own.Rows(touching);
        var dense = new double[(long)count * count];
        var columns = new double[Kernels<double>.MaxWidth * size];
        for (int first = 0; first < count; first += Kernels<double>.MaxWidth)
        {
            workers.ThrowIfCancelled();
            int width = Math.Min(Kernels<double>.MaxWidth, count - first);
            Span<double> batch = columns.AsSpan(0, width * size);
            batch.Clear();
            for (int j = 0; j < width; j++)
                for (int at = own.Pattern.RowStarts[first + j]; at < own.Pattern.RowStarts[first + j + 1]; at++) batch[j * size + own.Pattern.Columns[at]] = own.Entries[at];
            blocks[k].Solve(batch, batch);
            own.Multiply(batch, dense.AsSpan(first * count, width * count));
        }

        for (int i = 0; i < count; i++)
            for (int j = 0; j < i; j++) dense[i * count + j] = dense[j * count + i] = 0.5 * (dense[i * count + j] + dense[j * count + i]);
        var rowStarts = new int[border.ColumnCount + 1];
        foreach (int row in touching) rowStarts[row + 1] = count;
        IndexLists.Accumulate(rowStarts);
        return new(new SparsityPattern(new IndexLists(rowStarts, [.. touching.SelectMany(_ => touching)]), border.ColumnCount), dense);
    }
}
