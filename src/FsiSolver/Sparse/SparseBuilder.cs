using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FsiSolver.Sparse;

/// <summary>Collects entries in any order, for matrices whose pattern is not known beforehand.</summary>
internal sealed class SparseBuilder
{
    private readonly int rowCount;
    private readonly int columnCount;
    private readonly List<int> rows = [];
    private readonly List<int> columns = [];
    private readonly List<double> values = [];

    public SparseBuilder(int rowCount, int columnCount)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rowCount);
        ArgumentOutOfRangeException.ThrowIfNegative(columnCount);
        (this.rowCount, this.columnCount) = (rowCount, columnCount);
    }

    public void Add(int row, int column, double value)
    {
        if ((uint)row >= (uint)rowCount || (uint)column >= (uint)columnCount)
            throw new ArgumentOutOfRangeException(nameof(row), $"The entry ({row}, {column}) lies outside a {rowCount} × {columnCount} matrix; indices count from 0.");
        rows.Add(row);
        columns.Add(column);
        values.Add(value);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseMatrix Build()
    {
        IndexLists byRow = IndexLists.Group(CollectionsMarshal.AsSpan(rows), rowCount);
        var result = new RowAccumulator(rowCount, columnCount);
        for (int row = 0; row < rowCount; row++)
        {
            foreach (int entry in byRow[row]) result.Add(columns[entry], values[entry]);
            result.EndRow();
        }

        return result.ToMatrix();
    }
}

/// <summary>Builds a matrix row after row, adding the entries that fall on one column.</summary>
internal sealed class RowAccumulator(int rowCount, int columnCount)
{
    private readonly int[] starts = new int[rowCount + 1];
    private readonly bool[] present = new bool[columnCount];
    private readonly double[] sums = new double[columnCount];
    private readonly List<int> columns = [];
    private readonly List<double> values = [];
    private int row;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, double value)
    {
        if (!present[column])
        {
            present[column] = true;
            sums[column] = 0;
            columns.Add(column);
        }

        sums[column] += value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EndRow()
    {
        Span<int> added = CollectionsMarshal.AsSpan(columns)[starts[row]..];
        added.Sort();
        foreach (int column in added)
        {
            values.Add(sums[column]);
            present[column] = false;
        }

        starts[++row] = columns.Count;
    }

    public SparseMatrix ToMatrix() => new(new SparsityPattern(new IndexLists(starts, [.. columns]), columnCount), [.. values]);
}
