using System.Diagnostics;
using FsiSolver.Sparse;

namespace FsiSolver.Benchmarks;

/// <summary>Shows that a factor may have more than 2³¹ entries: the Laplacian of a long grid, with a known solution. It needs 23 GB of memory.</summary>
internal static class LargeFactor
{
    public static bool Run()
    {
        SparseMatrix stiffness = Bar();
        var clock = Stopwatch.StartNew();
        ISymbolicFactorization plan = new SupernodalSolver().Analyze(stiffness.Pattern);
        Console.WriteLine($"{stiffness.RowCount} unknowns; the factor has {plan.FactorEntries} entries, {plan.FactorEntries / Math.Pow(2, 31):F3} times 2^31");
        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        using IFactorization factor = plan.Factor(stiffness, MatrixKind.PositiveDefinite);

        double[] exact = [.. Enumerable.Range(0, stiffness.RowCount).Select(i => Math.Sin(i))], x = new double[exact.Length];
        stiffness.Multiply(exact, x);
        factor.Solve(x, x);
        double error = exact.Zip(x, (a, b) => Math.Abs(a - b)).Max();
        Console.WriteLine($"Ordered, factored and solved in {clock.Elapsed.TotalSeconds:F0} s; largest error {error:0.0e+00}");
        return plan.FactorEntries > int.MaxValue && error < 1e-8;
    }

    private static SparseMatrix Bar()
    {
        const int Side = 50, Size = Side * Side * 1800;
        return SparseMatrix.FromEntries(Size, Size, Enumerable.Range(0, Size).SelectMany(Row));

        static IEnumerable<(int, int, double)> Row(int i)
        {
            yield return (i, i, 6);
            foreach ((int step, bool inside) in new[] { (1, i % Side > 0), (Side, i / Side % Side > 0), (Side * Side, i >= Side * Side) })
            {
                if (!inside) continue;
                yield return (i, i - step, -1);
                yield return (i - step, i, -1);
            }
        }
    }
}
