using System.Runtime.CompilerServices;

namespace FsiSolver.Sparse;

/// <summary>The elimination tree of a graph in a given order, and the column counts of its factor. Vertices go by their place in that order.</summary>
internal static class EliminationTree
{
    /// <summary>The parent of each place, or −1 (Liu 1986).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Parents(Graph graph, int[] order, int[] place)
    {
        int[] parent = new int[order.Length], ancestor = new int[order.Length];
        for (int j = 0; j < order.Length; j++)
        {
            parent[j] = ancestor[j] = -1;
            foreach (int neighbour in graph[order[j]])
            {
                for (int i = place[neighbour], next; i >= 0 && i < j; i = next)
                {
                    next = ancestor[i];
                    ancestor[i] = j;
                    if (next < 0) parent[i] = j;
                }
            }
        }

        return parent;
    }

    /// <summary>The rank of each node in a postorder of a forest whose parents are numbered after their children.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] PostorderRanks(int[] parent, out int[] subtreeSizes)
    {
        subtreeSizes = new int[parent.Length];
        for (int i = 0; i < parent.Length; i++)
        {
            subtreeSizes[i]++;
            if (parent[i] >= 0) subtreeSizes[parent[i]] += subtreeSizes[i];
        }

        // Each subtree takes the top of the range that its parent has left.
        int[] rank = new int[parent.Length], top = new int[parent.Length];
        for (int i = parent.Length - 1, rootTop = parent.Length; i >= 0; i--)
        {
            ref int free = ref parent[i] >= 0 ? ref top[parent[i]] : ref rootTop;
            top[i] = rank[i] = free - 1;
            free -= subtreeSizes[i];
        }

        return rank;
    }

    /// <summary>
    /// The weight of the rows in each column of the factor, its own included, in nearly linear time (Gilbert, Ng and Peyton 1994).
    /// Row i is in the columns of a subtree: it is added at that subtree's leaves, and taken off where their paths meet and above i.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] ColumnCounts(Graph graph, int[] order, int[] place, int[] parent)
    {
        int n = order.Length;
        int[] counts = new int[n], lastSeen = new int[n], set = new int[n], postorder = Inverse(PostorderRanks(parent, out _));
        for (int i = 0; i < n; i++) (lastSeen[i], set[i]) = (-1, i);
        foreach (int j in postorder)
        {
            foreach (int neighbour in graph[order[j]])
                if (place[neighbour] > j) Visit(place[neighbour], j, graph.Weights[neighbour], counts, lastSeen, set);
            Visit(j, j, graph.Weights[order[j]], counts, lastSeen, set);
            if (parent[j] < 0) continue;
            counts[parent[j]] -= graph.Weights[order[j]];
            set[j] = parent[j];
        }

        for (int j = 0; j < n; j++)
            if (parent[j] >= 0) counts[parent[j]] += counts[j];
        return counts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Inverse(int[] permutation)
    {
        var inverse = new int[permutation.Length];
        for (int i = 0; i < permutation.Length; i++) inverse[permutation[i]] = i;
        return inverse;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Visit(int row, int column, int weight, int[] counts, int[] lastSeen, int[] set)
    {
        counts[column] += weight;
        int meeting = lastSeen[row];
        lastSeen[row] = column;
        if (meeting < 0) return;
        while (set[meeting] != meeting) meeting = set[meeting] = set[set[meeting]];
        counts[meeting] -= weight;
    }
}
