using FsiSolver.Forms;

namespace FsiSolver.Coupling;

/// <summary>Localized multipliers as point forces at the wet nodes of both sides, with a frame for each smooth piece of the interface.</summary>
internal sealed class NodalFrame
{
    /// <summary>A node this far outside a facet, in its reference coordinates, is still on it.</summary>
    private const double OnFacet = 0.02;

    private readonly List<WetNode>[] sides = [[], []];

    private NodalFrame(Wall wall, Contact[] piece)
    {
        Dictionary<(int Side, Skin Skin, int Node), WetNode> known = [];
        foreach (Contact contact in piece)
        {
            WetNode[][] nodes = [.. new[] { contact.Facet, contact.Other }.Select((facet, side) => facet.Nodes.Select((node, a) =>
            {
                if (!known.TryGetValue((side, facet.Skin, node), out WetNode? wet)) sides[side].Add(known[(side, facet.Skin, node)] = wet = new(facet, a, sides[side].Count));
                wet.Consider(side == 0 ? contact.Other : contact.Facet);
                return wet;
            }).ToArray())];
            contact.ForEachPoint((point, here, there) =>
            {
                for (int a = 0; a < here.Length; a++) nodes[0][a].Add(point, here[a]);
                for (int a = 0; a < there.Length; a++) nodes[1][a].Add(point, there[a]);
            });

            // The first side takes the normals of its whole wall, on which a uniform pressure does no work.
            for (int a = 0; a < nodes[0].Length; a++)
            {
                nodes[0][a].WallNormal = wall.NormalsOf(contact.Facet)[a];
                if (contact.Facet.Skin.Positions == contact.Facet.Skin.Layout.Positions) nodes[0][a].Fixed = wall.Normals[nodes[0][a].WallNormal].Direction;
            }
        }

        Find = (side, facet, a) => known[(side, facet.Skin, facet.Nodes[a])];
    }

    private Func<int, Facet, int, WetNode> Find { get; }

    public static LinkSet Of(Wall wall, Contact[] contacts, FrameRule rule, bool tie)
    {
        var joined = new DisjointSets(wall.Normals.Count);
        foreach (Contact contact in contacts)
            foreach (int normal in wall.NormalsOf(contact.Facet)) joined.Join(normal, wall.NormalsOf(contact.Facet)[0]);
        var links = new LinkSet();
        foreach (Contact[] piece in contacts.GroupBy(contact => joined.Find(wall.NormalsOf(contact.Facet)[0])).Select(group => group.ToArray()))
        {
            var frame = new NodalFrame(wall, piece);
            (Vector3D[] nodes, Func<int, WetNode, (int, double)[]?> row) = rule switch
            {
                FrameRule.FluidTrace => frame.OnTrace(0),
                FrameRule.StructureTrace => frame.OnTrace(1),
                _ => OnRoots(new([.. piece.Select(contact => contact.Facet).Distinct()]), frame.sides, rule == FrameRule.ZeroMoment),
            };
            for (int axis = 0; axis < (tie ? piece[0].Facet.Skin.Components : 1); axis++) frame.AddTo(links, nodes, row, tie ? Vector3D.Unit(axis) : null);
        }

        return links;
    }

    /// <summary>The tensor product of the rule along each direction of the first side's grid.</summary>
    private static (Vector3D[], Func<int, WetNode, (int, double)[]?>) OnRoots(SurfaceGrid grid, List<WetNode>[] sides, bool thin)
    {
        Vector3D Place(int side, WetNode node) => side == 0 ? grid.Place(node.Facet, node.Facet.Element.Nodes[node.Local]) : grid.Place(node.Opposite, node.Projection);
        double[][] lines = [.. Enumerable.Range(0, 2).Select(axis => axis >= grid.Dimension ? [0] : ZeroMomentRule.Frame(
            [.. sides[0].Select(node => (Place(0, node)[axis], node.Area))], [.. sides[1].Select(node => (Place(1, node)[axis], node.Area))], thin))];
        return (
            [.. from v in lines[1] from u in lines[0] select grid.Position(new(u, v))],
            (side, node) => [.. from v in Hats(lines[1], Place(side, node).Y) from u in Hats(lines[0], Place(side, node).X) select (u.Index + v.Index * lines[0].Length, u.Weight * v.Weight)]);
    }

    private static (int Index, double Weight)[] Hats(double[] line, double place)
    {
        if (line.Length == 1) return [(0, 1)];
        int i = Math.Clamp(Array.FindLastIndex(line, node => node <= place), 0, line.Length - 2);
        double share = (place - line[i]) / (line[i + 1] - line[i]);
        return [(i, 1 - share), (i + 1, share)];
    }

    /// <summary>The frame is one side's own nodes. A node of the other side that lies beyond them has no row.</summary>
    private (Vector3D[], Func<int, WetNode, (int, double)[]?>) OnTrace(int owner) => (
        [.. sides[owner].Select(node => node.Position)],
        (side, node) => side == owner ? [(node.Index, 1)]
            : node.Excess > OnFacet ? null
            : [.. Shape.At(node.Opposite.Element, node.Opposite.Positions, node.Projection).Select((shape, a) => (Find(owner, node.Opposite, a).Index, shape.Value))]);

    private void AddTo(LinkSet links, Vector3D[] frame, Func<int, WetNode, (int Index, double Weight)[]?> row, Vector3D? axis)
    {
        int first = links.Frame.Count;
        links.Frame.AddRange(frame);
        for (int side = 0; side < 2; side++)
        {
            foreach (WetNode node in sides[side])
            {
                // Fluid beyond the structure meets a rigid wall; structure beyond the fluid is dry.
                (int Index, double Weight)[]? shapes = row(side, node);
                if (shapes is null && (side == 1 || axis is not null)) continue;
                Multiplier multiplier = links.Add(side, node.Position, axis ?? node.Normal, node.Area);
                multiplier.Normal = node.WallNormal;
                node.Facet.Skin.Spread(node.Facet.Nodes[node.Local], multiplier.Direction, 1, multiplier.AddToB);
                multiplier.L.AddRange((shapes ?? []).Where(shape => Math.Abs(shape.Weight) > 1e-12).Select(shape => (first + shape.Index, shape.Weight)));
            }
        }
    }

    /// <summary>A node of one side, with its share of the wetted area and its place on the other side.</summary>
    private sealed class WetNode(Facet facet, int local, int index)
    {
        private Vector3D normal;

        public Facet Facet => facet;

        public int Local => local;

        public int Index => index;

        public Vector3D Position => facet.Positions[local];

        public double Area { get; private set; }

        public int WallNormal { get; set; } = -1;

        public Vector3D? Fixed { get; set; }

        /// <summary>Out of the first side, for the nodes of both.</summary>
        public Vector3D Normal => Fixed ?? normal.Normalized();

        public Facet Opposite { get; private set; } = null!;

        public Vector3D Projection { get; private set; }

        public double Excess { get; private set; } = double.PositiveInfinity;

        public void Add(in ContactPoint point, Shape shape) => (Area, normal) = (Area + point.Weight * shape.Value, normal + point.Weight * Math.Abs(shape.Value) * point.Normal);

        public void Consider(Facet other)
        {
            Vector3D point = other.Element.Invert(other.Positions, Position, other.Element.Cell.Centre);
            if (other.Element.Cell.Excess(point) < Excess) (Opposite, Projection, Excess) = (other, point, other.Element.Cell.Excess(point));
        }
    }
}
