using FsiSolver.Sparse;

namespace FsiSolver.Coupling;

/// <summary>Where the massless frame between two sides has its nodes.</summary>
public enum FrameRule
{
    /// <summary>
    /// Integrated mortar: the frame carries the mean motion around each node of the first side, integrated over the facets'
    /// intersections. It passes the patch test, and neither leaks nor locks.
    /// </summary>
    Mortar,

    /// <summary>Roots of the zero-moment rule, one for each node of the coarser side. It passes the patch test, and locks a beam that is finer than the fluid.</summary>
    ZeroMoment,

    /// <summary>All roots of the zero-moment rule. It passes the patch test, and can leak.</summary>
    ZeroMomentAllRoots,

    /// <summary>The nodes of the first side, which is the fluid. It leaks where the structure is coarser, and locks it where it is finer.</summary>
    FluidTrace,

    /// <summary>The nodes of the second side, which is the structure: consistent interpolation. It fails the patch test slightly.</summary>
    StructureTrace,
}

/// <summary>One multiplier: a force on one side, with its column of B in nodal values and its row of L.</summary>
/// <param name="Side">0 or 1, or −1 for a constraint that is no interface.</param>
/// <param name="Position">The node that it belongs to.</param>
/// <param name="Direction">The normal, or the axis of a tie.</param>
internal sealed record Multiplier(int Side, Vector3D Position, Vector3D Direction)
{
    /// <summary>Its value for a unit pressure.</summary>
    public double Area { get; set; }

    /// <summary>On the first side, which of the wall's normals it belongs to.</summary>
    public int Normal { get; set; } = -1;

    public Dictionary<int, double> B { get; } = [];

    public List<(int Frame, double Weight)> L { get; } = [];

    public void AddToB(int index, double value) => B[index] = B.GetValueOrDefault(index) + value;
}

/// <summary>Multipliers and the unknowns of their frames, as they are collected.</summary>
internal sealed class LinkSet
{
    public List<Multiplier> Multipliers { get; } = [];

    /// <summary>The position of each unknown of the frames.</summary>
    public List<Vector3D> Frame { get; } = [];

    /// <summary>Adds an unknown to the frames, and returns its number.</summary>
    public int AddFrame(Vector3D position)
    {
        Frame.Add(position);
        return Frame.Count - 1;
    }

    public Multiplier Add(int side, Vector3D position, Vector3D direction, double area = 0)
    {
        Multipliers.Add(new(side, position, direction) { Area = area });
        return Multipliers[^1];
    }

    public void AddAll(LinkSet other)
    {
        foreach (Multiplier multiplier in other.Multipliers)
        {
            Multiplier copy = Add(multiplier.Side, multiplier.Position, multiplier.Direction, multiplier.Area);
            copy.Normal = multiplier.Normal;
            foreach ((int index, double value) in multiplier.B) copy.B[index] = value;
            copy.L.AddRange(multiplier.L.Select(entry => (entry.Frame + Frame.Count, entry.Weight)));
        }

        Frame.AddRange(other.Frame);
    }

    public SparseMatrix B(int nodalSize) => SparseMatrix.FromEntries(nodalSize, Multipliers.Count, Multipliers.SelectMany((multiplier, j) => multiplier.B.Select(entry => (entry.Key, j, entry.Value))));

    public SparseMatrix L() => SparseMatrix.FromEntries(Multipliers.Count, Frame.Count, Multipliers.SelectMany((multiplier, i) => multiplier.L.Select(entry => (i, entry.Frame, entry.Weight))));

    /// <summary>
    /// How far a uniform load on the first side is from arriving as one on the second: the force left over on the frame, or the
    /// error of the second side's nodal forces if that is larger, over the largest such force.
    /// </summary>
    public double PatchTestError(Contact[] contacts, bool tie)
    {
        var frame = new double[Frame.Count];
        Dictionary<int, double> missing = [];
        double largest = 0;
        foreach (Contact contact in contacts)
            contact.ForEachPoint((point, _, there) => contact.Other.Spread(there, point.Weight * (tie ? new(1, 1, contact.Facet.Element.Dimension - 1) : point.Normal), Add));
        double scale = missing.Values.Select(Math.Abs).DefaultIfEmpty().Max();
        foreach (Multiplier multiplier in Multipliers)
        {
            largest = Math.Max(largest, Math.Abs(multiplier.Area));
            foreach ((int node, double weight) in multiplier.L) frame[node] += (1 - 2 * multiplier.Side) * weight * multiplier.Area;
            foreach ((int index, double value) in multiplier.Side == 1 ? multiplier.B : []) Add(index, -value * multiplier.Area);
        }

        return scale == 0 ? 0 : Math.Max(frame.Select(Math.Abs).DefaultIfEmpty().Max() / largest, missing.Values.Max(Math.Abs) / scale);

        void Add(int index, double value) => missing[index] = missing.GetValueOrDefault(index) + value;
    }
}
