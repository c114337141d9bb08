using System.Runtime.CompilerServices;
using FsiSolver.Elements;
using FsiSolver.Forms;

namespace FsiSolver.Coupling;

/// <summary>A quadrature point of an interface: its place on both reference facets, its weight, and the first facet's outward normal.</summary>
internal readonly record struct ContactPoint(Vector3D Here, Vector3D There, double Weight, Vector3D Normal);

/// <summary>
/// The intersection of two facets, with a quadrature on it. Area and normal are the first facet's, and the second is met along that
/// normal; so a rigid motion of the second body pushes exactly as much fluid in as out, across any gap.
/// </summary>
internal sealed class Contact
{
    private Contact(Facet facet, Facet other) => (Facet, Other) = (facet, other);

    public Facet Facet { get; }

    public Facet Other { get; }

    public List<ContactPoint> Points { get; } = [];

    /// <summary>The area or length on the mesh.</summary>
    public double Area { get; private set; }

    /// <summary>The same, but swept around the axis on a body of revolution.</summary>
    public double TrueArea => Facet.Skin.Layout.Revolution is { } revolution ? Points.Sum(point => point.Weight) / revolution.Share : Area;

    public double Gap { get; private set; }

    /// <summary>One contact for each pair of facets among the overlaps of each facet.</summary>
    public static Contact[] Of(List<Overlap>[] overlaps, Workers workers)
    {
        var contacts = new List<Contact>[overlaps.Length];
        workers.ForRanges(overlaps.Length, 256, (from, to) =>
        {
            for (int i = from; i < to; i++)
            {
                List<Contact> own = contacts[i] = [];
                foreach (Overlap overlap in overlaps[i])
                {
                    Contact? contact = own.FindLast(known => known.Other == overlap.Other.Facet);
                    if (contact is null) own.Add(contact = new(overlap.Patch.Facet, overlap.Other.Facet));
                    contact.Add(overlap);
                }
            }
        });
        return [.. contacts.SelectMany(own => own)];
    }

    /// <summary>Visits the quadrature points, with the shape functions of both facets at each.</summary>
    public void ForEachPoint(Action<ContactPoint, Shape[], Shape[]> visit)
    {
        foreach (ContactPoint point in Points) visit(point, Shape.At(Facet.Element, Facet.Positions, point.Here), Shape.At(Other.Element, Other.Positions, point.There));
    }

    /// <summary>The position of a quadrature point, on the first facet.</summary>
    public Vector3D PositionOf(in ContactPoint point) => Facet.Element.Map(Facet.Positions, point.Here);

    /// <summary>The total degree of a facet's shape functions.</summary>
    private static int Degree(Facet facet) => facet.Skin.IsCubic ? 3 : facet.Element.Order * (facet.Element.Cell.IsSimplex ? 1 : 2);

    /// <summary>Where a line along a normal meets a facet, by Newton's method, and how long it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Vector3D Point, double Distance) Cast(Element element, ReadOnlySpan<Vector3D> nodes, Vector3D from, Vector3D along, Vector3D guess)
    {
        for (int step = 0; ; step++)
        {
            Vector3D miss = from - element.Map(nodes, guess, out Jacobian jacobian);
            double distance = Vector3D.Dot(miss, jacobian.Normal) / Vector3D.Dot(along, jacobian.Normal);
            Vector3D change = jacobian.ToReference(miss - distance * along);
            if (change.IsFinite) guess += change;
            if (!(change.LargestMagnitude > 1e-8) || step == 20) return (guess, Math.Abs(distance));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Overlap overlap)
    {
        (Patch patch, Patch facing, Vector3D[] corners, double gap) = overlap;
        Element element = Facet.Element, simplex = Element.Of(element.Dimension == 1 ? CellType.Line2 : CellType.Triangle3);
        Span<Vector3D> here = stackalloc Vector3D[Facet.Positions.Length], there = stackalloc Vector3D[Other.Positions.Length], piece = stackalloc Vector3D[simplex.Count];
        for (int a = 0; a < here.Length; a++) here[a] = Facet.Positions[a] - patch.Corners[0];
        for (int a = 0; a < there.Length; a++) there[a] = Other.Positions[a] - patch.Corners[0];
        if (Facet.IsFlat && Other.IsFlat) Gap = Math.Max(Gap, gap);
        else if (!Facet.IsFlat) corners = OnReferenceCell(patch, corners, simplex);

        // Exact for a product of shape functions of either side, as both the coupling and the mortar matrices need.
        Tabulation rule = simplex.Tabulate(Degree(Facet) + Math.Max(Degree(Facet), Degree(Other)) + (Facet.IsFlat && Facet.Skin.Layout.Revolution is null ? 0 : 2));
        Vector3D guess = Polygon.Middle(facing.Reference), start = Polygon.Middle(patch.Reference);
        for (int last = simplex.Count - 1; last < corners.Length; last++)
        {
            piece[0] = corners[0];
            corners.AsSpan(last - simplex.Count + 2, simplex.Count - 1).CopyTo(piece[1..]);
            double scale = Polygon.Measure(piece) * element.Dimension;
            for (int q = 0; scale > 0 && q < rule.Count; q++)
            {
                // A flat facet is integrated in space, where its intersections are exact; a curved one on its reference cell.
                Vector3D point = Element.Interpolate(piece, rule.Values(q)), position = point, normal = patch.Normal;
                double weight = scale * rule.Weights[q];
                if (Facet.IsFlat)
                {
                    point = element.Invert(here, position, start);
                }
                else
                {
                    position = element.Map(here, point, out Jacobian jacobian);
                    (weight, normal) = (weight * jacobian.Determinant, jacobian.Normal);
                }

                (Vector3D opposite, double distance) = Cast(Other.Element, there, position, normal, guess);
                Points.Add(new(point, opposite, weight * (Facet.Skin.Layout.Revolution?.Weight(patch.Corners[0].X + position.X) ?? 1), normal));
                (Area, Gap) = (Area + weight, Math.Max(Gap, distance));
            }
        }
    }

    private static Vector3D[] OnReferenceCell(Patch patch, Vector3D[] corners, Element simplex)
    {
        var jacobian = new Jacobian(patch.Corners, simplex.AtNodes.Gradients(0), simplex.Dimension);
        return Array.ConvertAll(corners, corner => simplex.Map(patch.Reference, jacobian.ToReference(corner)));
    }
}
