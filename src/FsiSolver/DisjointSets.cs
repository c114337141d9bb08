namespace FsiSolver;

/// <summary>Union–find, for the connected pieces of meshes and matrices.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] parent = [.. Enumerable.Range(0, count)];

    /// <summary>The smallest member of the item's set.</summary>
    public int Find(int item)
    {
        while (parent[item] != item) item = parent[item] = parent[parent[item]];
        return item;
    }

    public void Join(int a, int b)
    {
        a = Find(a);
        b = Find(b);
        parent[Math.Max(a, b)] = Math.Min(a, b);
    }

    /// <summary>Numbers the sets from 0, and gives each item the number of its set.</summary>
    public int[] Label(out int sets)
    {
        var labels = new int[parent.Length];
        sets = 0;
        for (int i = 0; i < labels.Length; i++) labels[i] = Find(i) == i ? sets++ : labels[Find(i)];
        return labels;
    }
}
