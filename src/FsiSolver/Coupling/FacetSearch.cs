using System.Runtime.CompilerServices;
using FsiSolver.Meshes;

namespace FsiSolver.Coupling;

/// <summary>A convex part of a patch, the patch that faces it, and the largest distance between the two there. Corners are relative to the patch's first.</summary>
internal sealed record Overlap(Patch Patch, Patch Other, Vector3D[] Corners, double Gap);

/// <summary>
/// Finds what lies against a facet. Two facets touch if their normals oppose and they are nearer than their sizes and the curvature
/// around them can explain. The overlaps never cover a point twice, and they leave no slivers where two meshes facet one curved rim.
/// </summary>
internal sealed class FacetSearch(IReadOnlyList<Facet> targets)
{
    /// <summary>The gap that is allowed between flat facets, as a share of the smaller one's size.</summary>
    public const double DefaultShare = 0.02;

    /// <summary>Normals oppose within 60°.</summary>
    private const double Opposed = -0.5;

    private readonly BoxTree tree = new([.. targets.Select(facet => facet.Box.Grown(facet.Sag + facet.RimSag + facet.Standoff + 4 * facet.Box.RoundOff))]);

    /// <summary>The overlaps of each facet, within a distance or, without one, within a share of the facets' sizes.</summary>
    public List<Overlap>[] Against(IReadOnlyList<Facet> facets, double? distance, double share, Workers workers)
    {
        var overlaps = new List<Overlap>[facets.Count];
        workers.ForRanges(facets.Count, 256, (from, to) =>
        {
            List<int> near = [];
            for (int i = from; i < to; i++)
            {
                Facet facet = facets[i];
                tree.Find(facet.Box.Grown(facet.Sag + facet.RimSag + facet.Standoff + (distance ?? share * facet.Size)), near);
                near.Sort();
                overlaps[i] = [];
                foreach (Patch patch in facet.Patches) Cover(patch, Candidates(patch, near, distance, share), overlaps[i]);
            }
        });
        return overlaps;
    }

    private static void Cover(Patch patch, List<Candidate> candidates, List<Overlap> overlaps)
    {
        if (candidates.Count == 0) return;
        Vector3D[] whole = Array.ConvertAll(patch.Corners, corner => corner - patch.Corners[0]);
        double slack = 1e-12 * patch.Facet.Size + 4 * patch.Facet.Box.RoundOff, area = Polygon.Measure(whole);
        List<(Candidate By, Overlap Overlap)> found = [];
        foreach (Candidate candidate in candidates)
        {
            Vector3D[] part = whole;
            foreach (HalfSpace bound in candidate.Shadow) part = Polygon.Clip(part, bound, slack);
            if (part.Length > 0 && candidate.Gap(part) <= candidate.Reach) found.Add((candidate, new(patch, candidate.Patch, part, candidate.Gap(part))));
        }

        if (Math.Abs(found.Sum(item => Polygon.Measure(item.Overlap.Corners)) - area) <= 8 * area * slack / patch.Facet.Size)
        {
            overlaps.AddRange(found.Select(item => item.Overlap));
            return;
        }

        // The nearest patch takes its part first, and hides whatever is behind it.
        List<Vector3D[]> open = [whole];
        foreach (Candidate candidate in found.OrderBy(item => item.Overlap.Gap).Select(item => item.By)) open = Carve(patch, open, candidate, slack, overlaps);
        foreach (Vector3D[] rest in open)
        {
            Vector3D middle = Polygon.Middle(rest);
            if (!rest.Append(middle).All(point => candidates.Exists(candidate => candidate.IsAtRim(point)))) continue;
            Candidate nearest = candidates.Where(candidate => candidate.IsAtRim(middle)).MinBy(candidate => candidate.Outside(middle))!;
            overlaps.Add(new(patch, nearest.Patch, rest, nearest.Gap([middle])));
        }
    }

    /// <summary>Takes a candidate's shadow out of the open polygons, and returns what is left of them.</summary>
    private static List<Vector3D[]> Carve(Patch patch, List<Vector3D[]> open, Candidate candidate, double slack, List<Overlap> overlaps)
    {
        List<Vector3D[]> left = [];
        foreach (Vector3D[] polygon in open)
        {
            Vector3D[] inside = polygon;
            foreach (HalfSpace bound in candidate.Shadow) inside = Polygon.Clip(inside, bound, slack);
            if (inside.Length == 0)
            {
                left.Add(polygon);
                continue;
            }

            overlaps.Add(new(patch, candidate.Patch, inside, candidate.Gap(inside)));
            inside = polygon;
            foreach (HalfSpace bound in candidate.Shadow)
            {
                if (Polygon.Clip(inside, bound.Opposite, slack) is { Length: > 0 } outside) left.Add(outside);
                inside = Polygon.Clip(inside, bound, slack);
            }
        }

        return left;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Candidate> Candidates(Patch patch, List<int> near, double? distance, double share)
    {
        List<Candidate> candidates = [];
        Facet facet = patch.Facet;
        foreach (int index in near)
        {
            Facet target = targets[index];
            foreach (Patch other in target.Patches)
            {
                if (Vector3D.Dot(patch.Normal, other.Normal) > Opposed) continue;
                double roundOff = 4 * facet.Box.RoundOff, reach = (distance ?? share * Math.Min(facet.Size, target.Size)) + facet.Sag + target.Sag + facet.Standoff + target.Standoff;
                candidates.Add(new(patch, other, reach + roundOff, facet.RimSag + target.RimSag + roundOff));
            }
        }

        return candidates;
    }

    /// <summary>A facing patch, seen along the normal of the patch to be covered and from its first corner.</summary>
    private sealed class Candidate
    {
        private readonly HalfSpace plane;
        private readonly double slant;
        private readonly double rim;

        public Candidate(Patch from, Patch patch, double reach, double rim)
        {
            (Patch, Reach, this.rim, Shadow) = (patch, reach, rim, new HalfSpace[patch.Corners.Length]);
            Span<Vector3D> corners = stackalloc Vector3D[patch.Corners.Length];
            for (int i = 0; i < corners.Length; i++) corners[i] = patch.Corners[i] - from.Corners[0];
            Polygon.Shadow(corners, from.Normal, Shadow);
            (plane, slant) = (new(patch.Normal, Vector3D.Dot(patch.Normal, corners[0])), -Vector3D.Dot(from.Normal, patch.Normal));
        }

        public Patch Patch { get; }

        public HalfSpace[] Shadow { get; }

        public double Reach { get; }

        public double Gap(ReadOnlySpan<Vector3D> points)
        {
            double gap = 0;
            foreach (Vector3D point in points) gap = Math.Max(gap, Math.Abs(plane.Depth(point)) / slant);
            return gap;
        }

        public double Outside(Vector3D point) => Shadow.Max(bound => -bound.Depth(point));

        public bool IsAtRim(Vector3D point) => Outside(point) <= rim && Gap([point]) <= Reach;
    }
}
