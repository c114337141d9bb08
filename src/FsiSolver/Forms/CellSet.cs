using FsiSolver.Elements;

namespace FsiSolver.Forms;

/// <summary>Cells to integrate over, in the node numbers of a space: its own cells, or some of their facets, edges or points.</summary>
internal sealed class CellSet(Element[] elements, IndexLists nodes, int[] parents, int[]? sides = null)
{
    public Element[] Elements { get; } = elements;

    public IndexLists Nodes { get; } = nodes;

    /// <summary>The mesh's top cell that each is, or is part of.</summary>
    public int[] Parents { get; } = parents;

    /// <summary>Which facet, edge or node of its parent each is; null for top cells.</summary>
    public int[]? Sides { get; } = sides;

    public int Count => Elements.Length;

    public CellSet Where(Func<int, bool> keep)
    {
        var kept = new Builder();
        for (int cell = 0; cell < Count; cell++)
            if (keep(cell)) kept.Add(Elements[cell], Nodes[cell], Parents[cell], Sides?[cell]);
        return kept.Build();
    }

    public sealed class Builder
    {
        private readonly List<Element> elements = [];
        private readonly List<int> starts = [0];
        private readonly List<int> nodes = [];
        private readonly List<int> parents = [];
        private readonly List<int> sides = [];

        public void Add(Element element, ReadOnlySpan<int> own, int parent, int? side)
        {
            elements.Add(element);
            nodes.AddRange(own);
            starts.Add(nodes.Count);
            parents.Add(parent);
            if (side is int index) sides.Add(index);
        }

        public void AddAll(CellSet cells)
        {
            for (int cell = 0; cell < cells.Count; cell++) Add(cells.Elements[cell], cells.Nodes[cell], cells.Parents[cell], cells.Sides?[cell]);
        }

        public CellSet Build() => new([.. elements], new([.. starts], [.. nodes]), [.. parents], sides.Count == elements.Count ? [.. sides] : null);
    }
}
