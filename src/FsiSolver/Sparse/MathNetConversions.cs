using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace FsiSolver.Sparse;

/// <summary>Copies between this library's matrices and Math.NET's.</summary>
public static class MathNetConversions
{
    /// <summary>A sparse Math.NET copy of the matrix.</summary>
    public static Matrix<double> ToMathNet(this SparseMatrix matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return Matrix<double>.Build.Sparse(SparseCompressedRowMatrixStorage<double>.OfCompressedSparseRowFormat(
            matrix.RowCount, matrix.ColumnCount, matrix.Values.Length, matrix.Pattern.RowStarts.ToArray(), matrix.Pattern.Columns.ToArray(), matrix.Values.ToArray()));
    }

    /// <summary>
    /// A copy of the non-zero entries of a dense or sparse Math.NET matrix. A square one also keeps the places that mirror
    /// them, so that round-off on one side of the diagonal leaves the pattern symmetric.
    /// </summary>
    public static SparseMatrix ToSparseMatrix(this Matrix<double> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        var builder = new SparseBuilder(matrix.RowCount, matrix.ColumnCount);
        foreach ((int row, int column, double value) in matrix.EnumerateIndexed(Zeros.AllowSkip))
        {
            if (value == 0) continue;
            builder.Add(row, column, value);
            if (matrix.RowCount == matrix.ColumnCount) builder.Add(column, row, 0);
        }

        return builder.Build();
    }

    /// <summary>The solution x of A·x = b.</summary>
    /// <exception cref="ArgumentException">The vector's length is not the size of A.</exception>
    public static Vector<double> Solve(this IFactorization factorization, Vector<double> b)
    {
        ArgumentNullException.ThrowIfNull(b);
        return Solve(factorization, b.ToColumnMatrix()).Column(0);
    }

    /// <summary>The solution X of A·X = B.</summary>
    /// <exception cref="ArgumentException">The number of rows of B is not the size of A.</exception>
    public static Matrix<double> Solve(this IFactorization factorization, Matrix<double> b)
    {
        ArgumentNullException.ThrowIfNull(factorization);
        ArgumentNullException.ThrowIfNull(b);
        if (b.RowCount != factorization.Size) throw new ArgumentException($"The right-hand side has {b.RowCount} rows, but the matrix {factorization.Size}.", nameof(b));
        double[] x = b.ToColumnMajorArray();
        factorization.Solve(x, x);
        return Matrix<double>.Build.Dense(b.RowCount, b.ColumnCount, x);
    }
}
