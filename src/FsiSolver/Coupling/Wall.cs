using FsiSolver.Forms;

namespace FsiSolver.Coupling;

/// <summary>
/// Facets of one body with their nodal normals. A node on an edge or a corner has one for each smooth face that meets there, and
/// each of those can carry a multiplier or a constraint of its own.
/// </summary>
internal sealed class Wall
{
    private readonly IndexLists normalsOfFacet;
    private readonly Dictionary<Facet, int> indexOf = [];

    public Wall(IReadOnlyList<Facet> facets)
    {
        var cells = new CellSet.Builder();
        foreach (Facet facet in facets)
        {
            indexOf[facet] = indexOf.Count;
            cells.Add(facet.Element, facet.Nodes, facet.Side.Cell, facet.Side.Facet);
        }

        Facets = facets;
        Normals = facets.Count == 0 ? [] : NodalNormals.Of(facets[0].Skin.Layout, cells.Build(), out normalsOfFacet);
    }

    public IReadOnlyList<Facet> Facets { get; }

    /// <summary>The nodes with their unit normals, on the undeformed body.</summary>
    public List<(int Node, Vector3D Direction)> Normals { get; }

    /// <summary>For each node of a facet, which of the normals is its own.</summary>
    public ReadOnlySpan<int> NormalsOf(Facet facet) => normalsOfFacet[indexOf[facet]];

    /// <summary>For each normal, whether a facet that shares it is in contact.</summary>
    public bool[] Touched(IEnumerable<Contact> contacts)
    {
        var touched = new bool[Normals.Count];
        foreach (Contact contact in contacts)
            foreach (int normal in NormalsOf(contact.Facet)) touched[normal] = true;
        return touched;
    }

    /// <summary>The links of these facets to whatever they meet: along the normal for a fluid, in all components for a tie.</summary>
    /// <exception cref="InvalidInputException">The zero-moment rule does not apply to the mesh.</exception>
    public LinkSet Link(Contact[] contacts, FrameRule rule, bool tie) =>
        rule == FrameRule.Mortar ? MortarFrame.Of(this, contacts, tie) : NodalFrame.Of(this, contacts, rule, tie);
}
