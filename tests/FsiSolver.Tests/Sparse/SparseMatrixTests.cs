using CsCheck;
using FsiSolver.Dense;
using FsiSolver.Sparse;
using MathNet.Numerics.LinearAlgebra;

namespace FsiSolver.Tests.Sparse;

public class SparseMatrixTests
{
    [Fact]
    public void Algebra_agrees_with_MathNet() => Gen.Select(Gen.Int[1, 25], Gen.Int[1, 25], Gen.Int[1, 18], Gen.Int).ForAll(60, test =>
    {
        (int rows, int columns, int vectors, int seed) = test;
        var random = new Random(seed);
        SparseMatrix Make(int m, int n) => SparseMatrix.FromEntries(m, n, [.. Enumerable.Range(0, 2 * m).Select(_ => (random.Next(m), random.Next(n), random.NextDouble()))]);
        SparseMatrix a = Make(rows, columns), b = Make(rows, columns), c = Make(columns, 7);
        double[] x = Matrices.Noise(columns * vectors, random);

        (SparseMatrix.Sum(2, a, -3, b).Dense() - (2 * a.Dense() - 3 * b.Dense())).L1Norm().Should().BeLessThan(1e-13);
        (SparseMatrix.Product(a, c).Dense() - a.Dense() * c.Dense()).L1Norm().Should().BeLessThan(1e-12);
        a.Transposed().Dense().Equals(a.Dense().Transpose()).Should().BeTrue();
        Matrices.LargestDifference(a.Times(x), (a.Dense() * Matrix<double>.Build.Dense(columns, vectors, x)).ToColumnMajorArray()).Should().BeLessThan(1e-13);
        a.ToMathNet().Equals(a.Dense()).Should().BeTrue();
        a.ToMathNet().ToSparseMatrix().Dense().Equals(a.Dense()).Should().BeTrue();
        a.Dense().ToSparseMatrix().Dense().Equals(a.Dense()).Should().BeTrue();
    });

    [Fact]
    public void A_MathNet_system_is_solved_in_its_own_types()
    {
        SparseMatrix matrix = Matrix<double>.Build.DenseOfArray(new double[,] { { 0, 2 }, { 2, 1 } }).ToSparseMatrix();
        using IFactorization factor = new SupernodalSolver().Analyze(matrix.Pattern).Factor(matrix, MatrixKind.Symmetric);
        factor.Solve(Vector<double>.Build.Dense([4, 8])).ShouldBeNear([3, 2], 1e-15);
    }

    [Fact]
    public void Entries_at_one_place_add_up_and_bad_indices_are_refused()
    {
        SparseMatrix.FromEntries(2, 2, [(1, 0, 2), (0, 0, 1), (1, 0, 3)]).Dense().ToRowMajorArray().Should().Equal(1, 0, 5, 0);
        FluentActions.Invoking(() => SparseMatrix.FromEntries(2, 2, [(2, 0, 1)])).Should().Throw<ArgumentOutOfRangeException>().WithMessage("*(2, 0)*");
        FluentActions.Invoking(() => new SparsityPattern(2, [0, 2], [1, 0])).Should().Throw<ArgumentException>().WithMessage("*row 0 must ascend*");
        FluentActions.Invoking(() => new SparsityPattern(2, [0, 3, 2], [0, 1])).Should().Throw<ArgumentException>();
        Matrices.Identity(3).Invoking(m => m.Multiply(new double[3], new double[6])).Should().Throw<ArgumentException>();
    }

    [Fact]
    public void Small_eigenproblems_agree_with_MathNet() => Gen.Select(Gen.Int[1, 40], Gen.OneOfConst(0.0, 0.2, 1), Gen.Int).ForAll(60, test =>
    {
        (int size, double density, int seed) = test;
        var random = new Random(seed);
        SmallMatrix lower = SmallMatrix.Create(size, size, (i, j) => i == j ? random.Next(3) : random.NextDouble() < density ? random.NextDouble() : 0);
        Matrix<double> full = Matrix<double>.Build.Dense(size, size, (i, j) => lower[Math.Max(i, j), Math.Min(i, j)]);
        (double[] values, SmallMatrix vectors) = lower.SymmetricEigen();
        Matrix<double> v = Matrix<double>.Build.Dense(size, size, vectors.Values);

        Matrices.LargestDifference(values, full.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).Order()).Should().BeLessThan(1e-12);
        (full * v - v * Matrix<double>.Build.DenseOfDiagonalArray(values)).L1Norm().Should().BeLessThan(1e-12);
        (v.TransposeThisAndMultiply(v) - Matrix<double>.Build.DenseIdentity(size)).L1Norm().Should().BeLessThan(1e-12);
    });
}
