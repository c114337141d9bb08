namespace FsiSolver.Sparse;

/// <summary>The constraints Bᵀ·u = L·uB without the repetitions that supports and corners put in them, and that would make a system singular.</summary>
internal static class RegularLinks
{
    /// <summary>The same constraints on fewer multipliers and frame unknowns, and which multipliers those are.</summary>
    public static (SparseMatrix B, SparseMatrix L, int[] Kept) Of(SparseMatrix b, SparseMatrix l)
    {
        if (b.ColumnCount == 0) return (b, SparseAlgebra.Zero(0, 0), []);
        l = l.Columns(l.IndependentColumns());
        int[] kept = BlockSum.Of(b.RowCount + l.ColumnCount, b.ColumnCount, [new(b), new(l.Transposed(), b.RowCount)], Workers.Serial).IndependentColumns();
        return (b.Columns(kept), l.Rows(kept), kept);
    }
}
