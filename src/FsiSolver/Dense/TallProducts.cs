using System.Numerics;
using System.Runtime.CompilerServices;

namespace FsiSolver.Dense;

/// <summary>Products of tall, narrow matrices, on a slice of rows short enough for the narrower one to stay in cache.</summary>
internal static unsafe class TallProducts<T, TVector, TLanes>
    where T : unmanaged, INumberBase<T>
    where TVector : unmanaged
    where TLanes : struct, ILanes<T, TVector>
{
    // Columns of A read side by side: few enough streams for the hardware prefetcher.
    private const int Streams = 8;

    /// <summary>result += AᵀB.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddInner(Panel<T> a, int columnsA, Panel<T> b, int columnsB, int rows, Panel<T> result)
    {
        T* sums = stackalloc T[12];
        int whole = rows / TLanes.Count * TLanes.Count;
        for (int i = 0; i < columnsA; i += 3)
        {
            for (int j = 0; j < columnsB; j += 4)
            {
                int height = Math.Min(3, columnsA - i), width = Math.Min(4, columnsB - j);
                InnerTile(a.From(0, i), height, b.From(0, j), width, whole, sums);
                for (int q = 0; q < width; q++)
                {
                    for (int p = 0; p < height; p++)
                    {
                        T sum = sums[p + 3 * q];
                        for (int row = whole; row < rows; row++) sum += a[row, i + p] * b[row, j + q];
                        result[i + p, j + q] += sum;
                    }
                }
            }
        }
    }

    /// <summary>result += A·B, where B is small.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProduct(Panel<T> a, int depth, Panel<T> b, int columns, int rows, Panel<T> result)
    {
        T* packed = stackalloc T[Streams * 8];
        int tileRows = 3 * TLanes.Count, whole = rows / tileRows * tileRows;
        for (int first = 0; first < depth; first += Streams)
        {
            int count = Math.Min(Streams, depth - first);
            for (int left = 0; left < columns; left += TLanes.TileColumns)
            {
                int width = Math.Min(TLanes.TileColumns, columns - left);
                for (int p = 0; p < count; p++)
                    for (int j = 0; j < TLanes.TileColumns; j++) packed[p * TLanes.TileColumns + j] = j < width ? b[first + p, left + j] : T.Zero;
                for (int row = 0; row < whole; row += tileRows)
                {
                    T* source = a.Column(first) + row, target = result.Column(left) + row;
                    if (width == TLanes.TileColumns) Tile<T, TVector, TLanes>.Multiply(count, source, a.Stride, packed, target, result.Stride, overwrite: false);
                    else Tile<T, TVector, TLanes>.MultiplyEdge(tileRows, width, count, source, a.Stride, packed, target, result.Stride, overwrite: false);
                }

                for (int j = left; j < left + width; j++)
                    for (int p = first; p < first + count; p++)
                        for (int row = whole; row < rows; row++) result[row, j] += a[row, p] * b[p, j];
            }
        }
    }

    /// <summary>A 3 × 4 block of inner products. A short block repeats its last column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void InnerTile(Panel<T> a, int height, Panel<T> b, int width, nint rows, T* sums)
    {
        T* a0 = a.Start, a1 = a.Column(Math.Min(1, height - 1)), a2 = a.Column(height - 1);
        T* b0 = b.Start, b1 = b.Column(Math.Min(1, width - 1)), b2 = b.Column(Math.Min(2, width - 1)), b3 = b.Column(width - 1);
        TVector s00 = default, s01 = default, s02 = default, s03 = default;
        TVector s10 = default, s11 = default, s12 = default, s13 = default;
        TVector s20 = default, s21 = default, s22 = default, s23 = default;
        for (nint i = 0; i < rows; i += TLanes.Count)
        {
            TVector v0 = TLanes.Load(a0 + i), v1 = TLanes.Load(a1 + i), v2 = TLanes.Load(a2 + i), x;
            x = TLanes.Load(b0 + i);
            s00 = TLanes.MultiplyAdd(v0, x, s00);
            s10 = TLanes.MultiplyAdd(v1, x, s10);
            s20 = TLanes.MultiplyAdd(v2, x, s20);
            x = TLanes.Load(b1 + i);
            s01 = TLanes.MultiplyAdd(v0, x, s01);
            s11 = TLanes.MultiplyAdd(v1, x, s11);
            s21 = TLanes.MultiplyAdd(v2, x, s21);
            x = TLanes.Load(b2 + i);
            s02 = TLanes.MultiplyAdd(v0, x, s02);
            s12 = TLanes.MultiplyAdd(v1, x, s12);
            s22 = TLanes.MultiplyAdd(v2, x, s22);
            x = TLanes.Load(b3 + i);
            s03 = TLanes.MultiplyAdd(v0, x, s03);
            s13 = TLanes.MultiplyAdd(v1, x, s13);
            s23 = TLanes.MultiplyAdd(v2, x, s23);
        }

        (sums[0], sums[1], sums[2]) = (TLanes.Sum(s00), TLanes.Sum(s10), TLanes.Sum(s20));
        (sums[3], sums[4], sums[5]) = (TLanes.Sum(s01), TLanes.Sum(s11), TLanes.Sum(s21));
        (sums[6], sums[7], sums[8]) = (TLanes.Sum(s02), TLanes.Sum(s12), TLanes.Sum(s22));
        (sums[9], sums[10], sums[11]) = (TLanes.Sum(s03), TLanes.Sum(s13), TLanes.Sum(s23));
    }
}
