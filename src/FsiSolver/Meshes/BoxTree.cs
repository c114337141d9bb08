using System.Runtime.CompilerServices;

namespace FsiSolver.Meshes;

/// <summary>A bounding-box hierarchy, split at medians so that grading does not unbalance it.</summary>
internal sealed class BoxTree
{
    private const int LeafSize = 8;
    private readonly Box[] boxes;
    private readonly int[] items;

    // Node k has children 2k and 2k + 1, which halve its range of items.
    private readonly Box[] bounds;

    public BoxTree(Box[] boxes)
    {
        this.boxes = boxes;
        items = [.. Enumerable.Range(0, boxes.Length)];
        bounds = new Box[4 * (boxes.Length / LeafSize + 1)];
        Build(1, 0, items.Length, new double[items.Length]);
    }

    /// <summary>The items in an order that keeps neighbours together.</summary>
    public ReadOnlySpan<int> Order => items;

    /// <summary>Replaces the contents of the list by the items whose boxes meet the given one.</summary>
    public void Find(in Box box, List<int> found)
    {
        found.Clear();
        Find(1, 0, items.Length, box, found);
    }

    /// <summary>Rearranges so that no key before the middle exceeds any after it, by Hoare's selection.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Halve(Span<double> keys, Span<int> values)
    {
        for (int low = 0, high = keys.Length - 1, middle = keys.Length / 2; low < high;)
        {
            double a = keys[low], b = keys[middle], c = keys[high], pivot = Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));
            int i = low, j = high;
            for (; i <= j; i++, j--)
            {
                while (keys[i] < pivot) i++;
                while (keys[j] > pivot) j--;
                if (i > j) break;
                (keys[i], keys[j], values[i], values[j]) = (keys[j], keys[i], values[j], values[i]);
            }

            if (j < middle) low = i;
            if (middle < i) high = j;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Build(int node, int from, int to, double[] keys)
    {
        Box box = Box.Empty;
        if (to - from <= LeafSize)
        {
            for (int i = from; i < to; i++) box = box.With(boxes[items[i]].Min).With(boxes[items[i]].Max);
            bounds[node] = box;
            return;
        }

        // A sample of the centres is enough to choose the axis.
        for (int i = from; i < to; i += 1 + (to - from) / 64) box = box.With(boxes[items[i]].Centre);
        Vector3D extent = box.Max - box.Min, axis = Vector3D.Unit(extent.X >= Math.Max(extent.Y, extent.Z) ? 0 : extent.Y >= extent.Z ? 1 : 2);
        for (int i = from; i < to; i++) keys[i] = Vector3D.Dot(axis, boxes[items[i]].Centre);
        Halve(keys.AsSpan(from, to - from), items.AsSpan(from, to - from));
        Build(2 * node, from, from + (to - from) / 2, keys);
        Build(2 * node + 1, from + (to - from) / 2, to, keys);
        bounds[node] = bounds[2 * node].With(bounds[2 * node + 1].Min).With(bounds[2 * node + 1].Max);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Find(int node, int from, int to, in Box box, List<int> found)
    {
        if (!bounds[node].Meets(box)) return;
        if (to - from > LeafSize)
        {
            Find(2 * node, from, from + (to - from) / 2, box, found);
            Find(2 * node + 1, from + (to - from) / 2, to, box, found);
            return;
        }

        for (int i = from; i < to; i++)
            if (boxes[items[i]].Meets(box)) found.Add(items[i]);
    }
}
