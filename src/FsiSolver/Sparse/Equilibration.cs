using System.Numerics;
using System.Runtime.CompilerServices;
using FsiSolver.Dense;

namespace FsiSolver.Sparse;

/// <summary>
/// A symmetric scaling to entries of order 1, so that no pivot test depends on the units of a row. It starts from the
/// diagonal; an indefinite matrix, whose diagonal may be small or missing, then gets sweeps in the manner of Ruiz (2001).
/// </summary>
internal static class Equilibration
{
    private const int RowsPerTask = 4096;
    private const int MostSweeps = 30;

    /// <summary>The scale of each row: a power of two, which costs no accuracy.</summary>
    /// <exception cref="InvalidInputException">An entry is not finite.</exception>
    public static double[] Of<T>(SparsityPattern pattern, T[] values, bool definite, Workers workers)
        where T : INumberBase<T>
    {
        int n = pattern.RowCount;
        double[] scale = new double[n], norms = new double[n];
        workers.ForRanges(n, RowsPerTask, (from, to) => FromDiagonal(pattern, values, from, to, scale));
        if (scale.Contains(0)) FillMissing(pattern.Rows, values, scale);
        for (int sweep = 0; !definite && sweep < MostSweeps; sweep++)
        {
            workers.ForRanges(n, RowsPerTask, (from, to) => RowNorms(pattern.Rows, values, from, to, scale, norms));
            if (Balance(scale, norms)) break;
        }

        for (int i = 0; i < n; i++) scale[i] = Math.ScaleB(1, Math.ILogB(scale[i] * 1.41));
        return scale;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FromDiagonal<T>(SparsityPattern pattern, T[] values, int from, int to, double[] scale)
        where T : INumberBase<T>
    {
        int[] starts = pattern.Rows.Starts, columns = pattern.Rows.Items;
        for (int row = from; row < to; row++)
        {
            for (int at = starts[row]; at < starts[row + 1]; at++)
            {
                if (!T.IsFinite(values[at])) throw new InvalidInputException($"The matrix entry at ({row}, {columns[at]}) is not a finite number. Check the data that it was made from.");
                if (columns[at] == row && values[at] != T.Zero) scale[row] = 1 / Math.Sqrt(Scalar.Magnitude(values[at]));
            }
        }
    }

    /// <summary>Scales rows without a diagonal by their links to rows already scaled, spreading outwards.</summary>
    private static void FillMissing<T>(IndexLists rows, T[] values, double[] scale)
        where T : INumberBase<T>
    {
        var reached = new Queue<int>(Enumerable.Range(0, scale.Length).Where(row => scale[row] > 0));
        while (reached.TryDequeue(out int known))
        {
            foreach (int row in rows[known])
            {
                if (scale[row] > 0) continue;
                double largest = 0;
                for (int at = rows.Starts[row]; at < rows.Starts[row + 1]; at++) largest = Math.Max(largest, Scalar.Magnitude(values[at]) * scale[rows.Items[at]]);
                if (largest == 0) continue;
                scale[row] = 1 / largest;
                reached.Enqueue(row);
            }
        }

        var sign = new int[scale.Length];
        for (int seed = 0; seed < scale.Length; seed++)
            if (scale[seed] == 0) FillHollow(rows, values, seed, scale, sign);
    }

    /// <summary>
    /// Scales a piece with no diagonal at all. Making the links of a spanning tree 1 leaves one factor open, which multiplies and
    /// divides the rows in turn; the links between rows of like sign settle it.
    /// </summary>
    private static void FillHollow<T>(IndexLists rows, T[] values, int seed, double[] scale, int[] sign)
        where T : INumberBase<T>
    {
        List<int> piece = [seed];
        (scale[seed], sign[seed]) = (1, 1);
        double excess = 0, links = 0;
        for (int i = 0; i < piece.Count; i++)
        {
            for (int row = piece[i], at = rows.Starts[row]; at < rows.Starts[row + 1]; at++)
            {
                (int other, double size) = (rows.Items[at], Scalar.Magnitude(values[at]) * scale[row]);
                if (size == 0) continue;
                if (sign[other] == sign[row]) (excess, links) = (excess + sign[row] * Math.Log(size * scale[other]), links + 1);
                if (scale[other] > 0) continue;
                (scale[other], sign[other]) = (1 / size, -sign[row]);
                piece.Add(other);
            }
        }

        foreach (int row in links > 0 ? piece : []) scale[row] *= Math.Exp(-0.5 * sign[row] * excess / links);
    }

    // The Euclidean norm, not the largest entry: it keeps a dense row from swamping every pivot that it crosses.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void RowNorms<T>(IndexLists rows, T[] values, int from, int to, double[] scale, double[] norms)
        where T : INumberBase<T>
    {
        for (int row = from; row < to; row++)
        {
            double sum = 0;
            for (int at = rows.Starts[row]; at < rows.Starts[row + 1]; at++)
            {
                double entry = Scalar.Magnitude(values[at]) * scale[rows.Items[at]] * scale[row];
                sum += entry * entry;
            }

            norms[row] = Math.Sqrt(Math.Min(sum, double.MaxValue));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Balance(double[] scale, double[] norms)
    {
        bool balanced = true;
        for (int i = 0; i < scale.Length; i++)
        {
            if (norms[i] == 0) continue;
            scale[i] /= Math.Sqrt(norms[i]);
            balanced &= norms[i] is > 0.4 and < 2.5;
        }

        return balanced;
    }
}
