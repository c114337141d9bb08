using FsiSolver.Meshes;

namespace FsiSolver.Forms;

/// <summary>Cuts a layout along inner facets. A node gets a copy for each set of its cells that the cuts part, so the nodes on the rim of a cut stay single.</summary>
internal static class NodeSplitter
{
    /// <summary>Renumbers the cells' nodes in place, and returns the original of each copy, in the order of their numbers.</summary>
    public static List<int> Split(Mesh mesh, CellSet cells, int[] cellOfMeshCell, int nodeCount, IReadOnlySet<CellFacet> cuts)
    {
        IndexLists cellsAtNode = cells.Nodes.Transposed(nodeCount);
        int[] onCuts = [.. cuts.SelectMany(cut => cellOfMeshCell[cut.Cell] is var cell ? cells.Elements[cell].Facets[cut.Facet].Nodes.Select(a => cells.Nodes[cell][a]) : []).Distinct().Order()];
        List<int> originals = [];
        foreach (int node in onCuts)
        {
            int[] around = cellsAtNode[node].ToArray();
            var joined = new DisjointSets(around.Length);
            foreach ((int i, int cell) in around.Index())
            {
                for (int facet = 0; facet < cells.Elements[cell].Facets.Length; facet++)
                {
                    int other = mesh.Facets.Across(cells.Parents[cell], facet);
                    if (other >= 0 && !cuts.Contains(new(cells.Parents[cell], facet)) && Array.IndexOf(around, cellOfMeshCell[other]) is >= 0 and int j) joined.Join(i, j);
                }
            }

            int[] side = joined.Label(out int sides);
            foreach ((int i, int cell) in around.Index())
                if (side[i] > 0) cells.Nodes.Items[cells.Nodes.Starts[cell] + cells.Nodes[cell].IndexOf(node)] = nodeCount + originals.Count + side[i] - 1;
            originals.AddRange(Enumerable.Repeat(node, sides - 1));
        }

        return originals;
    }
}
