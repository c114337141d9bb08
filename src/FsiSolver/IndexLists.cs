namespace FsiSolver;

/// <summary>Lists of indices stored end to end: the nodes of cells, the cells at nodes, the children in a tree.</summary>
internal readonly struct IndexLists(int[] starts, int[] items)
{
    public int[] Starts { get; } = starts;

    public int[] Items { get; } = items;

    public int Count => Starts.Length - 1;

    public ReadOnlySpan<int> this[int list] => Items.AsSpan(Starts[list], Starts[list + 1] - Starts[list]);

    /// <summary>For each key, the ascending positions at which it stands. Negative keys are left out.</summary>
    public static IndexLists Group(ReadOnlySpan<int> keys, int keyCount)
    {
        int[] starts = CountKeys(keys, keyCount), next = (int[])starts.Clone(), items = new int[starts[keyCount]];
        for (int i = 0; i < keys.Length; i++)
            if (keys[i] >= 0) items[next[keys[i]]++] = i;
        return new(starts, items);
    }

    /// <summary>Turns counts, stored one place to the right, into starts.</summary>
    /// <exception cref="InvalidInputException">They add up to more than an array holds.</exception>
    public static void Accumulate(int[] starts)
    {
        long total = 0;
        for (int i = 1; i < starts.Length; i++) starts[i] = (int)(total += starts[i]);
        if (total > Array.MaxLength)
            throw new InvalidInputException($"A matrix or table of {total} entries exceeds the limit of {Array.MaxLength}. Use a coarser mesh.");
    }

    /// <summary>For each item, the ascending lists that hold it.</summary>
    public IndexLists Transposed(int itemCount)
    {
        int[] starts = CountKeys(Items, itemCount), next = (int[])starts.Clone(), lists = new int[Items.Length];
        for (int list = 0; list < Count; list++)
            foreach (int item in this[list]) lists[next[item]++] = list;
        return new(starts, lists);
    }

    private static int[] CountKeys(ReadOnlySpan<int> keys, int keyCount)
    {
        var starts = new int[keyCount + 1];
        foreach (int key in keys)
            if (key >= 0) starts[key + 1]++;
        Accumulate(starts);
        return starts;
    }
}
