using System.Numerics;
using System.Runtime.CompilerServices;

namespace FsiSolver.Dense;

/// <summary>The register-blocked product at the bottom of every dense update.</summary>
internal static unsafe class Tile<T, TVector, TLanes>
    where T : unmanaged, INumberBase<T>
    where TVector : unmanaged
    where TLanes : struct, ILanes<T, TVector>
{
    public static int Rows => 3 * TLanes.Count;

    public static int Columns => TLanes.TileColumns;

    /// <summary>
    /// C += A·B, or C = A·B, on one whole tile. The columns of A are <paramref name="strideA"/> apart; B is packed by rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Multiply(int depth, T* a, nint strideA, T* b, T* c, nint strideC, bool overwrite)
    {
        for (int j = 0; j < TLanes.TileColumns; j++)
        {
            Scalar.Prefetch(c + j * strideC);
            Scalar.Prefetch(c + j * strideC + Rows / 2);
            Scalar.Prefetch(c + j * strideC + Rows - 1);
        }

        TVector c00 = default, c10 = default, c20 = default;
        TVector c01 = default, c11 = default, c21 = default;
        TVector c02 = default, c12 = default, c22 = default;
        TVector c03 = default, c13 = default, c23 = default;
        TVector c04 = default, c14 = default, c24 = default;
        TVector c05 = default, c15 = default, c25 = default;
        TVector c06 = default, c16 = default, c26 = default;
        TVector c07 = default, c17 = default, c27 = default;
        for (; depth > 0; depth--, a += strideA, b += TLanes.TileColumns)
        {
            TVector a0 = TLanes.Load(a), a1 = TLanes.Load(a + TLanes.Count), a2 = TLanes.Load(a + 2 * TLanes.Count), x;
            x = TLanes.Broadcast(b[0]);
            c00 = TLanes.MultiplyAdd(a0, x, c00);
            c10 = TLanes.MultiplyAdd(a1, x, c10);
            c20 = TLanes.MultiplyAdd(a2, x, c20);
            x = TLanes.Broadcast(b[1]);
            c01 = TLanes.MultiplyAdd(a0, x, c01);
            c11 = TLanes.MultiplyAdd(a1, x, c11);
            c21 = TLanes.MultiplyAdd(a2, x, c21);
            x = TLanes.Broadcast(b[2]);
            c02 = TLanes.MultiplyAdd(a0, x, c02);
            c12 = TLanes.MultiplyAdd(a1, x, c12);
            c22 = TLanes.MultiplyAdd(a2, x, c22);
            x = TLanes.Broadcast(b[3]);
            c03 = TLanes.MultiplyAdd(a0, x, c03);
            c13 = TLanes.MultiplyAdd(a1, x, c13);
            c23 = TLanes.MultiplyAdd(a2, x, c23);
            if (TLanes.TileColumns == 4) continue;
            x = TLanes.Broadcast(b[4]);
            c04 = TLanes.MultiplyAdd(a0, x, c04);
            c14 = TLanes.MultiplyAdd(a1, x, c14);
            c24 = TLanes.MultiplyAdd(a2, x, c24);
            x = TLanes.Broadcast(b[5]);
            c05 = TLanes.MultiplyAdd(a0, x, c05);
            c15 = TLanes.MultiplyAdd(a1, x, c15);
            c25 = TLanes.MultiplyAdd(a2, x, c25);
            x = TLanes.Broadcast(b[6]);
            c06 = TLanes.MultiplyAdd(a0, x, c06);
            c16 = TLanes.MultiplyAdd(a1, x, c16);
            c26 = TLanes.MultiplyAdd(a2, x, c26);
            x = TLanes.Broadcast(b[7]);
            c07 = TLanes.MultiplyAdd(a0, x, c07);
            c17 = TLanes.MultiplyAdd(a1, x, c17);
            c27 = TLanes.MultiplyAdd(a2, x, c27);
        }

        Put(c, c00, c10, c20, overwrite);
        Put(c + strideC, c01, c11, c21, overwrite);
        Put(c + 2 * strideC, c02, c12, c22, overwrite);
        Put(c + 3 * strideC, c03, c13, c23, overwrite);
        if (TLanes.TileColumns == 4) return;
        Put(c + 4 * strideC, c04, c14, c24, overwrite);
        Put(c + 5 * strideC, c05, c15, c25, overwrite);
        Put(c + 6 * strideC, c06, c16, c26, overwrite);
        Put(c + 7 * strideC, c07, c17, c27, overwrite);
    }

    /// <summary>The same on a tile that the edge of C cuts short. A and B are still read whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MultiplyEdge(int rows, int columns, int depth, T* a, nint strideA, T* b, T* c, nint strideC, bool overwrite)
    {
        T* tile = stackalloc T[24 * 8];
        Multiply(depth, a, strideA, b, tile, Rows, overwrite: true);
        for (int j = 0; j < columns; j++, c += strideC, tile += Rows)
        {
            int i = 0;
            for (; i + TLanes.Count <= rows; i += TLanes.Count)
                TLanes.Store(overwrite ? TLanes.Load(tile + i) : TLanes.Add(TLanes.Load(c + i), TLanes.Load(tile + i)), c + i);
            for (; i < rows; i++) c[i] = overwrite ? tile[i] : c[i] + tile[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(T* column, TVector top, TVector middle, TVector bottom, bool overwrite)
    {
        if (!overwrite)
        {
            top = TLanes.Add(top, TLanes.Load(column));
            middle = TLanes.Add(middle, TLanes.Load(column + TLanes.Count));
            bottom = TLanes.Add(bottom, TLanes.Load(column + 2 * TLanes.Count));
        }

        TLanes.Store(top, column);
        TLanes.Store(middle, column + TLanes.Count);
        TLanes.Store(bottom, column + 2 * TLanes.Count);
    }
}
