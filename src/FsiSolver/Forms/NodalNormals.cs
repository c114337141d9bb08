using FsiSolver.Elements;

namespace FsiSolver.Forms;

/// <summary>The normals of a wall at its nodes: one where it is smooth, and one for each face at an edge or a corner.</summary>
internal static class NodalNormals
{
    /// <summary>Facets that meet at more than 35° belong to different faces.</summary>
    private const double SameFace = 0.819;

    /// <summary>
    /// Unit normals. Those of the facets at a node are weighted by their size, which for linear facets gives ∫ N·n dA, so that a
    /// uniform pressure does no work on a sliding motion.
    /// </summary>
    public static List<(int Node, Vector3D Direction)> Of(NodeLayout layout, CellSet facets) => Of(layout, facets, out _);

    /// <summary>The normals, and for each node of each facet which of them is its own.</summary>
    public static List<(int Node, Vector3D Direction)> Of(NodeLayout layout, CellSet facets, out IndexLists normalsOfFacet)
    {
        normalsOfFacet = new(facets.Nodes.Starts, new int[facets.Nodes.Items.Length]);
        List<(int Node, Vector3D Direction)> normals = [];
        List<Vector3D> firstSeen = [];
        var atNode = new List<int>?[layout.Positions.Length];
        Span<Vector3D> buffer = stackalloc Vector3D[Element.MostNodes];
        for (int facet = 0; facet < facets.Count; facet++)
        {
            Element element = facets.Elements[facet];
            ReadOnlySpan<int> nodes = facets.Nodes[facet];
            Span<Vector3D> positions = layout.Gather(nodes, buffer);
            Tabulation table = element.Tabulate(2);
            for (int a = 0; a < nodes.Length; a++)
            {
                Vector3D normal = default;
                for (int q = 0; q < table.Count; q++)
                {
                    var jacobian = new Jacobian(positions, table.Gradients(q), element.Dimension);
                    normal += table.Weights[q] * jacobian.Determinant * (element.Order == 1 ? table.Values(q)[a] : 1) * jacobian.Normal;
                }

                // The integral vanishes at the corner of a quadratic triangle, so curved facets give their normal at the node.
                if (element.Order == 2 && new Jacobian(positions, element.AtNodes.Gradients(a), element.Dimension).Normal is { IsFinite: true } local) normal = normal.Length * local;
                List<int> faces = atNode[nodes[a]] ??= [];
                Vector3D unit = normal.Normalized();
                int face = faces.FindIndex(i => Vector3D.Dot(firstSeen[i], unit) > SameFace);
                normalsOfFacet.Items[facets.Nodes.Starts[facet] + a] = face >= 0 ? faces[face] : normals.Count;
                if (face >= 0)
                {
                    normals[faces[face]] = (nodes[a], normals[faces[face]].Direction + normal);
                    continue;
                }

                faces.Add(normals.Count);
                normals.Add((nodes[a], normal));
                firstSeen.Add(unit);
            }
        }

        return normals.ConvertAll(normal => (normal.Node, normal.Direction.Normalized()));
    }
}
