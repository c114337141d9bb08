using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace FsiSolver.Sparse;

/// <summary>A fill-reducing order: each separator after the two parts that it divides, and small parts by minimum degree.</summary>
internal sealed class NestedDissection
{
    private const int LeafSize = 128;
    private const int ParallelSize = 1000;

    // Only a graph that is nearly a clique is split so unevenly, and any order suits that.
    private const int DeepestLevel = 150;

    private readonly Graph whole;
    private readonly Workers workers;
    private readonly int[] order;
    private readonly ConcurrentStack<int[]> maps = new();

    private NestedDissection(Graph whole, Workers workers) => (this.whole, this.workers, order) = (whole, workers, new int[whole.Count]);

    /// <summary>The vertices in the order of their elimination.</summary>
    public static int[] Order(Graph graph, Workers workers)
    {
        var dissection = new NestedDissection(graph, workers);
        int[] labels = [.. Enumerable.Range(0, graph.Count)];

        // A dense row, such as the volume of a cavity, would join everything to everything: it goes last.
        int dense = Math.Max(200, 12 * (graph.Starts[graph.Count] / Math.Max(1, graph.Count)));
        byte[] sides = [.. labels.Select(vertex => graph[vertex].Length > dense ? Separator.Cut : (byte)0)];
        if (sides.Contains(Separator.Cut)) dissection.OrderParts(graph, labels, sides, 0, 0);
        else dissection.Dissect(graph, labels, 0, 0);
        return dissection.order;
    }

    private void Dissect(Graph graph, int[] labels, int first, int level)
    {
        workers.ThrowIfCancelled();
        if (graph.Count <= LeafSize)
        {
            OrderLeaf(labels, first);
            return;
        }

        byte[] sides = Separator.Find(graph, (ulong)first << 32 | (uint)graph.Count);
        if (level < DeepestLevel && sides.Contains((byte)0) && sides.Contains((byte)1)) OrderParts(graph, labels, sides, first, level);
        else labels.CopyTo(order, first);
    }

    private void OrderParts(Graph graph, int[] labels, byte[] sides, int first, int level)
    {
        for (int vertex = graph.Count - 1, last = first + graph.Count; vertex >= 0; vertex--)
            if (sides[vertex] == Separator.Cut) order[--last] = labels[vertex];
        int leftCount = sides.AsSpan().Count((byte)0);
        (graph.Count > ParallelSize ? workers : Workers.Serial).For(2, side =>
        {
            Graph part = graph.Restrict(sides, (byte)side, out int[] vertices);
            for (int i = 0; i < vertices.Length; i++) vertices[i] = labels[vertices[i]];
            Dissect(part, vertices, first + side * leftCount, level + 1);
        });
    }

    /// <summary>Exact minimum degree on rows of bits. The separators around the leaf count in the degrees, as they will in the fill.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OrderLeaf(int[] labels, int first)
    {
        ulong[] bits = LeafAdjacency(labels, out int words);
        Span<int> degree = stackalloc int[labels.Length];
        for (int i = 0; i < labels.Length; i++)
        {
            degree[i] = 0;
            foreach (ulong word in bits.AsSpan(i * words, words)) degree[i] += BitOperations.PopCount(word);
        }

        for (int step = 0; step < labels.Length; step++)
        {
            int best = 0;
            for (int i = 1, least = degree[0]; i < labels.Length; i++)
                if (degree[i] < least) (best, least) = (i, degree[i]);
            order[first + step] = labels[best];
            degree[best] = int.MaxValue;
            Span<ulong> clique = bits.AsSpan(best * words, words);
            clique[best >> 6] &= ~(1UL << best);
            for (int w = 0; w << 6 < labels.Length; w++)
            {
                for (ulong rest = clique[w]; rest != 0; rest &= rest - 1)
                {
                    int i = (w << 6) + BitOperations.TrailingZeroCount(rest), count = 0;
                    if (i >= labels.Length) break;
                    Span<ulong> row = bits.AsSpan(i * words, words);
                    row[best >> 6] &= ~(1UL << best);
                    for (int k = 0; k < row.Length; k++) count += BitOperations.PopCount(row[k] |= clique[k]);
                    degree[i] = count;
                }
            }
        }
    }

    /// <summary>A row of bits for each vertex of the leaf: itself and its neighbours, the leaf's own numbered first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong[] LeafAdjacency(int[] labels, out int words)
    {
        if (!maps.TryPop(out int[]? local)) local = new int[whole.Count];
        List<int> seen = [.. labels];
        for (int i = 0; i < labels.Length; i++) local[labels[i]] = i + 1;
        foreach (int vertex in labels)
        {
            foreach (int neighbour in whole[vertex])
            {
                if (local[neighbour] != 0) continue;
                seen.Add(neighbour);
                local[neighbour] = seen.Count;
            }
        }

        words = (seen.Count + 63) >> 6;
        var bits = new ulong[labels.Length * words];
        for (int i = 0; i < labels.Length; i++)
        {
            bits[i * words + (i >> 6)] |= 1UL << i;
            foreach (int neighbour in whole[labels[i]]) bits[i * words + ((local[neighbour] - 1) >> 6)] |= 1UL << (local[neighbour] - 1);
        }

        foreach (int vertex in seen) local[vertex] = 0;
        maps.Push(local);
        return bits;
    }
}
