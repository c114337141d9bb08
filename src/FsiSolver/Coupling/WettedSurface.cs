using System.Runtime.CompilerServices;
using FsiSolver.Forms;
using FsiSolver.Sparse;

namespace FsiSolver.Coupling;

/// <summary>Where a fluid touches a solid, found from the geometry alone. The two meshes need not share nodes, or match. Immutable.</summary>
public sealed class WettedSurface
{
    private readonly FunctionSpace solid;
    private readonly FunctionSpace fluid;

    private WettedSurface(FunctionSpace solid, FunctionSpace fluid, Contact[] contacts)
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
        List<Overlap>[] overlaps = new FacetSearch(Facet.Around(new(solid.Layout, solid.Components), workers))
            .Against(Facet.Around(new(fluid.Layout, fluid.Components), workers), tolerance, FacetSearch.DefaultShare, workers);
        return new(solid, fluid, Contact.Of(overlaps, workers));
    }

    /// <summary>C = ∫ (v·n)·q dA, with a row for each unknown v of the solid and a column for each q of the fluid; n points out of the fluid.</summary>
    /// <exception cref="InvalidOperationException">The fluid's space is not scalar, or the solid's has not one component for each dimension.</exception>
    public SparseMatrix CouplingMatrix()
    {
        if (fluid.Components != 1 || solid.Components != solid.Region.Dimension)
            throw new InvalidOperationException("The coupling matrix joins a space of displacements to a scalar space.");
        SparseMatrix nodal = NodalCoupling(Contacts, solid.Nodes.Length * solid.Components, fluid.Nodes.Length);
        return SparseMatrix.Product(solid.Basis().Transposed(), SparseMatrix.Product(nodal, fluid.Basis()));
    }

    /// <summary>C on nodal values, at the places that the facets' skins give.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static SparseMatrix NodalCoupling(IEnumerable<Contact> contacts, int rows, int columns)
    {
        var builder = new SparseBuilder(rows, columns);
        int column = 0;
        Action<int, double> add = (row, value) => builder.Add(row, column, value);
        Span<Vector3D> sums = stackalloc Vector3D[81];
        foreach (Contact contact in contacts)
        {
            (Facet here, Facet there) = (contact.Facet, contact.Other);
            sums.Clear();
            foreach (ContactPoint point in contact.Points)
            {
                Shape[] pressure = Shape.At(here.Element, here.Positions, point.Here), motion = Shape.At(there.Element, there.Positions, point.There);
                for (int a = 0; a < motion.Length; a++)
                {
                    Vector3D push = there.Skin.Share(motion[a], point.Weight * point.Normal);
                    for (int b = 0; b < pressure.Length; b++) sums[9 * a + b] += pressure[b].Value * push;
                }
            }

            // A wall along an axis pushes on one component only; round-off on the others would just add fill.
            for (int b = 0; b < here.Nodes.Length; b++)
            {
                column = here.Skin.Offset + here.Nodes[b];
                for (int a = 0; a < there.Nodes.Length; a++) there.Skin.Spread(there.Nodes[a], sums[9 * a + b], contact.Area, add);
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
