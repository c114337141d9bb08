namespace FsiSolver.Coupling;

/// <summary>A row of edges, or a rectangle of quadrilaterals, with coordinates that are arc lengths along its grid lines.</summary>
internal sealed class SurfaceGrid
{
    private readonly Facet[] facets;
    private readonly Dictionary<int, (int I, int J)> indexOf = [];
    private readonly Dictionary<int, double>[] lines = [[], []];

    /// <exception cref="InvalidInputException">The facets form no such grid.</exception>
    public SurfaceGrid(Facet[] facets)
    {
        (this.facets, Dimension) = (facets, facets[0].Element.Dimension);
        if (!Walk())
        {
            throw new InvalidInputException(
                $"The zero-moment rule needs each smooth piece of the interface to be an open row of edges or a rectangle of quadrilaterals, but the one near {facets[0].Box.Centre} is not. Use the mortar frame.");
        }

        for (int axis = 0; axis < 2; axis++)
        {
            double place = 0;
            foreach (IGrouping<int, double> band in Edges(axis).GroupBy(edge => edge.Band, edge => edge.Length).OrderBy(band => band.Key))
                (lines[axis][band.Key], lines[axis][band.Key + 1]) = (place, place += band.Average());
        }
    }

    public int Dimension { get; }

    /// <summary>The coordinates of a reference point of a facet.</summary>
    public Vector3D Place(Facet facet, Vector3D point) => facet.Element.Linear.Map(Corners(facet), point);

    public Vector3D Position(Vector3D place)
    {
        (Facet facet, Vector3D point) = facets.Select(facet => (facet, point: facet.Element.Linear.Invert(Corners(facet), place, default))).MinBy(found => found.facet.Element.Cell.Excess(found.point));
        return facet.Element.Map(facet.Positions, point);
    }

    private Vector3D[] Corners(Facet facet) =>
        Array.ConvertAll(facet.Nodes[..facet.Element.CornerCount], node => new Vector3D(lines[0][indexOf[node].I], lines[1].GetValueOrDefault(indexOf[node].J)));

    private IEnumerable<(int Band, double Length)> Edges(int axis) =>
        from facet in facets
        from edge in facet.Element.Cell.Edges
        let a = indexOf[facet.Nodes[edge[0]]]
        let b = indexOf[facet.Nodes[edge[1]]]
        where axis == 0 ? a.J == b.J : a.I == b.I
        select (axis == 0 ? Math.Min(a.I, b.I) : Math.Min(a.J, b.J), (facet.Positions[edge[0]] - facet.Positions[edge[1]]).Length);

    /// <summary>Gives the corners whole-number indices, facet after facet; false if they contradict each other or leave holes.</summary>
    private bool Walk()
    {
        if (facets.Any(facet => facet.Element.CornerCount != 2 * Dimension)) return false;
        ILookup<int, Facet> atNode = facets.SelectMany(facet => facet.Nodes[..(2 * Dimension)].Select(node => (node, facet))).ToLookup(pair => pair.node, pair => pair.facet);
        (indexOf[facets[0].Nodes[0]], indexOf[facets[0].Nodes[1]]) = ((0, 0), (1, 0));
        HashSet<Facet> done = [];
        for (var waiting = new Queue<Facet>([facets[0]]); waiting.TryDequeue(out Facet? facet);)
        {
            if (done.Contains(facet) || Indices(facet.Nodes) is not { } indices) continue;
            done.Add(facet);
            foreach ((int node, (int, int) index) in indices)
            {
                if (!indexOf.TryAdd(node, index) && indexOf[node] != index) return false;
                foreach (Facet next in atNode[node]) waiting.Enqueue(next);
            }
        }

        int Extent(Func<(int I, int J), int> pick) => Math.Max(1, indexOf.Values.Max(pick) - indexOf.Values.Min(pick));
        return done.Count == facets.Length && facets.Length == Extent(index => index.I) * Extent(index => index.J);
    }

    /// <summary>The indices of a facet's corners, if enough of them are known. All facets turn the same way.</summary>
    private (int Node, (int, int) Index)[]? Indices(int[] nodes)
    {
        if (Dimension == 1) return (indexOf.TryGetValue(nodes[0], out var start) ? start.I : indexOf[nodes[1]].I - 1) is var i ? [(nodes[0], (i, 0)), (nodes[1], (i + 1, 0))] : null;
        for (int a = 0; a < 4; a++)
        {
            if (!indexOf.TryGetValue(nodes[a], out var p) || !indexOf.TryGetValue(nodes[(a + 1) % 4], out var q)) continue;
            (int di, int dj) = (p.J - q.J, q.I - p.I);
            return [(nodes[a], p), (nodes[(a + 1) % 4], q), (nodes[(a + 2) % 4], (q.I + di, q.J + dj)), (nodes[(a + 3) % 4], (p.I + di, p.J + dj))];
        }

        return null;
    }
}
