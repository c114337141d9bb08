using System.Runtime.CompilerServices;

namespace FsiSolver.Dense;

/// <summary>
/// Householder reduction and implicit QR steps, on columns and with the vector kernels. Lanczos solves such a problem at
/// every step, where Math.NET's managed provider would take longer than the sparse solves of a small model.
/// </summary>
internal static unsafe class SymmetricEigenproblem
{
    private const double Epsilon = 1.1e-16;

    public static (double[] Values, SmallMatrix Vectors) Solve(SmallMatrix lower)
    {
        int n = lower.Rows;
        double scale = 0;
        for (int j = 0; j < n; j++)
            for (int i = j; i < n; i++) scale = Math.Max(scale, Math.Abs(lower[i, j]));
        if (!double.IsFinite(scale)) throw new ConvergenceException("The iteration overflowed. Check the magnitudes of the materials and of the mesh.");
        if (scale == 0) return (new double[n], SmallMatrix.Identity(n));

        SmallMatrix a = SmallMatrix.Create(n, n, (i, j) => lower[Math.Max(i, j), Math.Min(i, j)] / scale), q = SmallMatrix.Identity(n);
        double[] diagonal = new double[n], offDiagonal = new double[n];
        Tridiagonalize(a, q, diagonal, offDiagonal);
        Diagonalize(diagonal, offDiagonal, q);

        int[] order = [.. Enumerable.Range(0, n)];
        Array.Sort(diagonal, order);
        for (int i = 0; i < n; i++) diagonal[i] *= scale;
        return (diagonal, q.SelectColumns(order));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tridiagonalize(SmallMatrix matrix, SmallMatrix basis, double[] diagonal, double[] offDiagonal)
    {
        int n = matrix.Rows;
        Kernels<double> kernels = Kernels.Best;
        var work = new double[n];
        fixed (double* a = matrix.Values, q = basis.Values, w = work)
        {
            for (int k = 0; k < n; k++)
            {
                diagonal[k] = a[k + k * n];
                int first = k + 1, length = n - first;
                double* v = a + k * n + first;
                double squares = 0;
                for (int i = 0; i < length; i++) squares += v[i] * v[i];
                if (squares < 1e-200) continue;

                // The reflection I − βvvᵀ takes the column to a multiple of its first entry.
                double norm = -Math.CopySign(Math.Sqrt(squares), v[0]), beta = 1 / (squares - norm * v[0]), overlap = 0;
                offDiagonal[k] = norm;
                v[0] -= norm;
                double* trailing = a + first * n + first;
                Array.Clear(work);
                for (int j = 0; j < length; j++) kernels.AddScaled(beta * v[j], trailing + j * n, w, length);
                for (int i = 0; i < length; i++) overlap += v[i] * w[i];
                kernels.AddScaled(-0.5 * beta * overlap, v, w, length);
                for (int j = 0; j < length; j++)
                {
                    kernels.AddScaled(-w[j], v, trailing + j * n, length);
                    kernels.AddScaled(-v[j], w, trailing + j * n, length);
                }

                Array.Clear(work);
                for (int j = 0; j < length; j++) kernels.AddScaled(v[j], q + (first + j) * n, w, n);
                for (int j = 0; j < length; j++) kernels.AddScaled(-beta * v[j], w, q + (first + j) * n, n);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Diagonalize(double[] d, double[] e, SmallMatrix q)
    {
        for (int last = d.Length - 1, steps = 0; last > 0;)
        {
            int first = last;
            while (first > 0 && Math.Abs(e[first - 1]) > Epsilon * (Math.Abs(d[first - 1]) + Math.Abs(d[first]) + Epsilon)) first--;
            if (first == last)
            {
                last--;
                continue;
            }

            if (++steps > 50 * d.Length) throw new ConvergenceException("A small dense eigenproblem did not converge. Check the matrices for extreme entries.");

            // Wilkinson's shift, then a bulge chased down the block.
            double half = 0.5 * (d[last - 1] - d[last]), square = e[last - 1] * e[last - 1];
            double x = d[first] - d[last] + square / (half + Math.CopySign(Math.Sqrt(half * half + square), half)), z = e[first];
            for (int k = first; k < last; k++)
            {
                double r = Math.Sqrt(x * x + z * z), c = r > 1e-150 ? x / r : 1, s = r > 1e-150 ? z / r : 0;
                if (k > first) e[k - 1] = c * x + s * z;
                double upper = d[k], under = d[k + 1], link = e[k];
                d[k] = c * c * upper + 2 * c * s * link + s * s * under;
                d[k + 1] = s * s * upper - 2 * c * s * link + c * c * under;
                x = e[k] = c * s * (under - upper) + (c * c - s * s) * link;
                if (k + 1 < last) (z, e[k + 1]) = (s * e[k + 1], c * e[k + 1]);
                Rotate(q.Column(k), q.Column(k + 1), c, s);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rotate(Span<double> left, Span<double> right, double c, double s)
    {
        int i = 0;
        for (int lanes = System.Numerics.Vector<double>.Count; i + lanes <= left.Length; i += lanes)
        {
            System.Numerics.Vector<double> a = new(left[i..]), b = new(right[i..]);
            (c * a + s * b).CopyTo(left[i..]);
            (c * b - s * a).CopyTo(right[i..]);
        }

        for (; i < left.Length; i++) (left[i], right[i]) = (c * left[i] + s * right[i], c * right[i] - s * left[i]);
    }
}
