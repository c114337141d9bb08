using System.Runtime.CompilerServices;

namespace FsiSolver.Coupling;

/// <summary>The points p with Normal·p ≥ Offset. The normal is a unit vector.</summary>
internal readonly record struct HalfSpace(Vector3D Normal, double Offset)
{
    public HalfSpace Opposite => new(-Normal, -Offset);

    /// <summary>How far inside a point is.</summary>
    public double Depth(Vector3D point) => Vector3D.Dot(Normal, point) - Offset;
}

/// <summary>Flat convex polygons as arrays of corners. Two corners are a segment, which is what a plane model has for a facet.</summary>
internal static class Polygon
{
    /// <summary>The area, or the length of a segment.</summary>
    public static double Measure(ReadOnlySpan<Vector3D> corners) => corners.Length == 2 ? (corners[1] - corners[0]).Length : AreaVector(corners).Length;

    /// <summary>The unit normal; of a segment, to its right in the x–y plane.</summary>
    public static Vector3D Normal(ReadOnlySpan<Vector3D> corners) =>
        (corners.Length == 2 ? Vector3D.Cross(corners[1] - corners[0], Vector3D.UnitZ) : AreaVector(corners)).Normalized();

    public static Vector3D Middle(ReadOnlySpan<Vector3D> corners)
    {
        Vector3D sum = default;
        foreach (Vector3D corner in corners) sum += corner - corners[0];
        return corners[0] + sum / corners.Length;
    }

    /// <summary>The half-spaces that bound the shadow of a polygon cast along a unit vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Shadow(ReadOnlySpan<Vector3D> corners, Vector3D along, Span<HalfSpace> bounds)
    {
        Vector3D middle = Middle(corners);
        for (int i = 0; i < corners.Length; i++)
        {
            Vector3D normal = Vector3D.Cross(along, corners.Length == 2 ? Vector3D.UnitZ : corners[(i + 1) % corners.Length] - corners[i]).Normalized();
            var bound = new HalfSpace(normal, Vector3D.Dot(normal, corners[i]));
            bounds[i] = bound.Depth(middle) < 0 ? bound.Opposite : bound;
        }
    }

    /// <summary>The part in a half-space (Sutherland and Hodgman 1974), or no corners. A corner within <paramref name="slack"/> of the boundary is on it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector3D[] Clip(Vector3D[] corners, HalfSpace bound, double slack)
    {
        bool anyInside = false, anyOutside = false;
        foreach (Vector3D corner in corners) (anyInside, anyOutside) = (anyInside | bound.Depth(corner) > slack, anyOutside | bound.Depth(corner) < -slack);
        if (!anyInside) return [];
        if (!anyOutside) return corners;
        Span<Vector3D> kept = stackalloc Vector3D[2 * corners.Length];
        int count = 0;
        for (int i = 0; i < corners.Length; i++)
        {
            Vector3D here = corners[i], next = corners[(i + 1) % corners.Length];
            double a = bound.Depth(here), b = bound.Depth(next);
            if (a >= -slack) kept[count++] = here;
            if (Math.Min(a, b) < -slack && Math.Max(a, b) > slack && (corners.Length > 2 || i == 0)) kept[count++] = here + a / (a - b) * (next - here);
        }

        return kept[..count].ToArray();
    }

    private static Vector3D AreaVector(ReadOnlySpan<Vector3D> corners)
    {
        Vector3D sum = default;
        for (int i = 2; i < corners.Length; i++) sum += Vector3D.Cross(corners[i - 1] - corners[0], corners[i] - corners[0]);
        return 0.5 * sum;
    }
}
