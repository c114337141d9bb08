namespace FsiSolver.Sparse;

/// <summary>
/// Cuts a postordered forest into tasks: whole subtrees of little work, and above them single nodes. The cut depends on
/// the tree alone, so sums taken task by task are the same on any number of threads.
/// </summary>
internal sealed class TreeSchedule
{
    private const int Pieces = 96;
    private const double LeastWork = 2e6;

    public TreeSchedule(int[] parent, double[] work)
    {
        // A small front costs more in bookkeeping and memory traffic than in arithmetic.
        double[] subtree = Array.ConvertAll(work, flops => flops + 60 * Math.Pow(flops, 2.0 / 3) + 500);
        double total = subtree.Sum();
        for (int s = 0; s < parent.Length; s++)
            if (parent[s] >= 0) subtree[parent[s]] += subtree[s];
        double limit = Math.Max(LeastWork, total / Pieces);

        List<int> firstNode = [0];
        var taskOf = new int[parent.Length];
        for (int s = 0; s < parent.Length; s++)
        {
            taskOf[s] = firstNode.Count - 1;
            if (parent[s] < 0 || subtree[parent[s]] > limit) firstNode.Add(s + 1);
        }

        FirstNode = [.. firstNode];
        Parent = new int[Count];
        var depth = new int[Count];
        for (int task = Count - 1; task >= 0; task--)
        {
            Parent[task] = parent[Root(task)] < 0 ? -1 : taskOf[parent[Root(task)]];
            depth[task] = Parent[task] < 0 ? 0 : depth[Parent[task]] + 1;
        }

        Children = IndexLists.Group(Parent, Count);
        Leaves = [.. Enumerable.Range(0, Count).Where(task => Children[task].IsEmpty)];
        int levels = Count == 0 ? 0 : depth.Max();
        foreach (int leaf in Leaves) depth[leaf] = levels;
        Levels = IndexLists.Group(depth, levels + 1);
    }

    /// <summary>Task t is the nodes from FirstNode[t] to just before FirstNode[t + 1].</summary>
    public int[] FirstNode { get; }

    public int[] Parent { get; }

    public IndexLists Children { get; }

    public int[] Leaves { get; }

    /// <summary>Sets of independent tasks, from the roots down; all subtrees are in the last.</summary>
    public IndexLists Levels { get; }

    public int Count => FirstNode.Length - 1;

    public int Root(int task) => FirstNode[task + 1] - 1;

    /// <summary>Runs every task after its children. The thread that finishes the last child goes on with the parent.</summary>
    public void Upwards(Workers workers, Action<int> run)
    {
        var finished = new int[Count];
        workers.For(Leaves.Length, leaf => Climb(leaf, finished, run));
    }

    /// <summary>Runs a leaf and the ancestors that it completes. The counts are back at zero when all leaves have climbed.</summary>
    public void Climb(int leaf, int[] finished, Action<int> run)
    {
        for (int task = Leaves[leaf]; ; finished[task] = 0)
        {
            run(task);
            task = Parent[task];
            if (task < 0 || Interlocked.Increment(ref finished[task]) < Children[task].Length) return;
        }
    }
}
