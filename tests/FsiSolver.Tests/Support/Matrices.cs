using FsiSolver.Sparse;
using MathNet.Numerics.LinearAlgebra;

namespace FsiSolver.Tests.Support;

internal static class Matrices
{
    public static SparseMatrix Symmetric(int size, IEnumerable<(int Row, int Column, double Value)> half) =>
        SparseMatrix.FromEntries(size, size, half.SelectMany(e => e.Row == e.Column ? new[] { e } : [e, (e.Column, e.Row, e.Value)]));

    public static SparseMatrix Diagonal(params double[] entries) => Symmetric(entries.Length, entries.Select((value, i) => (i, i, value)));

    public static SparseMatrix Identity(int size) => Diagonal([.. Enumerable.Repeat(1.0, size)]);

    /// <summary>The finite-difference Laplacian on a grid, held at its edges or free.</summary>
    public static SparseMatrix Grid(int[] counts, bool free = false)
    {
        int size = counts.Aggregate((a, b) => a * b);
        List<(int, int, double)> half = [];
        for (int axis = 0, stride = 1; axis < counts.Length; stride *= counts[axis++])
        {
            for (int i = 0; i < size; i++)
            {
                int at = i / stride % counts[axis];
                half.Add((i, i, free ? (at > 0 ? 1 : 0) + (at < counts[axis] - 1 ? 1 : 0) : 2));
                if (at > 0) half.Add((i, i - stride, -1));
            }
        }

        return Symmetric(size, half);
    }

    /// <summary>The eigenvalues of <see cref="Grid"/>, in closed form and ascending.</summary>
    public static double[] GridEigenvalues(int[] counts, bool free = false) =>
    [
        .. counts
            .Select(n => Enumerable.Range(0, n).Select(k => 4 * Math.Pow(Math.Sin(free ? Math.PI * k / (2 * n) : Math.PI * (k + 1) / (2 * n + 2)), 2)))
            .Aggregate((a, b) => [.. a.SelectMany(x => b.Select(y => x + y))]).Order(),
    ];

    public static Matrix<double> Dense(this SparseMatrix matrix) => Matrix<double>.Build.Dense(matrix.RowCount, matrix.ColumnCount, (i, j) => matrix[i, j]);

    public static double[] Times(this SparseMatrix matrix, ReadOnlySpan<double> x)
    {
        var y = new double[x.Length / matrix.ColumnCount * matrix.RowCount];
        matrix.Multiply(x, y);
        return y;
    }

    public static double[] Solve(this SparseMatrix matrix, double[] b, MatrixKind kind = MatrixKind.PositiveDefinite)
    {
        using IFactorization factor = new SupernodalSolver().Analyze(matrix.Pattern).Factor(matrix, kind);
        var x = new double[b.Length];
        factor.Solve(b, x);
        return x;
    }

    public static SparseMatrix Scaled(this SparseMatrix matrix, double[] scale) =>
        SparseMatrix.Product(Diagonal(scale), SparseMatrix.Product(matrix, Diagonal(scale)));

    public static double[] Noise(int length, Random random) => [.. Enumerable.Range(0, length).Select(_ => 2 * random.NextDouble() - 1)];

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => System.Numerics.Tensors.TensorPrimitives.Dot(a, b);

    public static double LargestDifference(IEnumerable<double> a, IEnumerable<double> b) => a.Zip(b, (x, y) => Math.Abs(x - y)).Max();
}
