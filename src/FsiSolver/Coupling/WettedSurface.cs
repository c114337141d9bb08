using System.Runtime.CompilerServices;
using FsiSolver.Elements;
using FsiSolver.Forms;
using FsiSolver.Sparse;

namespace FsiSolver.Coupling;

/// <summary>Where a fluid touches a solid, found from the geometry alone. The two meshes need not share nodes, or match. Immutable.</summary>
public sealed class WettedSurface
{
    private readonly FunctionSpace solid;
    private readonly FunctionSpace fluid;

    internal WettedSurface(FunctionSpace solid, FunctionSpace fluid, Contact[] contacts)
    {
        (this.solid, this.fluid, Contacts) = (solid, fluid, contacts);
        foreach (Contact contact in contacts) (Area, LargestGap) = (Area + contact.Area, Math.Max(LargestGap, contact.Gap));
    }

    /// <summary>The area, measured on the fluid; in a plane model, a length. It is 0 if the two do not touch.</summary>
    public double Area { get; }

    /// <summary>The largest gap or overlap between the two meshes.</summary>
    public double LargestGap { get; }

    internal Contact[] Contacts { get; }

    /// <summary>Pairs the outer facets of two regions, and intersects them.</summary>
    /// <param name="solid">A space of vectors.</param>
    /// <param name="fluid">A space of the same dimension.</param>
    /// <param name="tolerance">The largest gap to bridge, beyond what curvature explains; by default 2 % of the smaller facet.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    /// <exception cref="InvalidInputException">The regions are not both plane or both three-dimensional, or the tolerance is negative.</exception>
    public static WettedSurface Find(FunctionSpace solid, FunctionSpace fluid, double? tolerance = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(solid);
        ArgumentNullException.ThrowIfNull(fluid);
        if (solid.Region.Dimension != fluid.Region.Dimension || !solid.Region.Mesh.FillsSpace || !fluid.Region.Mesh.FillsSpace)
            throw new InvalidInputException($"'{solid.Region.Name}' and '{fluid.Region.Name}' must both lie in the x–y plane, or both be three-dimensional.");
        RequireTolerance(tolerance);
        var workers = new Workers(solid.Threads, cancellationToken);
        List<Overlap>[] overlaps = new FacetSearch(Facet.Around(solid, workers)).Against(Facet.Around(fluid, workers), tolerance, FacetSearch.DefaultShare, workers);
        return new(solid, fluid, Contact.Of(overlaps, workers));
    }

    /// <summary>C = ∫ (v·n)·q dA, with a row for each unknown v of the solid and a column for each q of the fluid; n points out of the fluid.</summary>
    /// <exception cref="InvalidOperationException">The fluid's space is not scalar, or the solid's has not one component for each dimension.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseMatrix CouplingMatrix()
    {
        if (fluid.Components != 1 || solid.Components != solid.Region.Dimension)
            throw new InvalidOperationException("The coupling matrix joins a space of displacements to a scalar space.");
        var builder = new SparseBuilder(solid.Size, fluid.Size);
        Span<double> pressure = stackalloc double[9], motion = stackalloc double[9];
        Span<Vector3D> unused = stackalloc Vector3D[9], sums = stackalloc Vector3D[81];
        foreach (Contact contact in Contacts)
        {
            Element here = contact.Facet.Element, there = contact.Other.Element;
            sums.Clear();
            foreach (ContactPoint point in contact.Points)
            {
                here.Evaluate(point.Here, pressure, unused);
                there.Evaluate(point.There, motion, unused);
                for (int a = 0; a < there.Count; a++)
                    for (int b = 0; b < here.Count; b++) sums[9 * a + b] += point.Weight * motion[a] * pressure[b] * point.Normal;
            }

            for (int b = 0; b < here.Count; b++)
            {
                if (fluid.Unknowns.Constrained[contact.Facet.Nodes[b]]) continue;
                for (int a = 0; a < there.Count; a++)
                {
                    for (int row = solid.Unknowns.First[contact.Other.Nodes[a]]; row < solid.Unknowns.First[contact.Other.Nodes[a] + 1]; row++)
                    {
                        // A wall along an axis pushes on one component only; round-off on the others would just add fill.
                        double entry = Vector3D.Dot(sums[9 * a + b], solid.Unknowns.Directions[row]);
                        if (Math.Abs(entry) > 1e-14 * contact.Area) builder.Add(row, fluid.Unknowns.First[contact.Facet.Nodes[b]], entry);
                    }
                }
            }
        }

        return builder.Build();
    }

    internal static void RequireTolerance(double? tolerance)
    {
        if (tolerance is double given && !(given >= 0 && double.IsFinite(given)))
            throw new InvalidInputException($"The coupling tolerance is {given.Show()}; give a length that is not negative, or none.");
    }
}
