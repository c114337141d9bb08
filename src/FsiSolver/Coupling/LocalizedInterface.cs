using System.Numerics.Tensors;
using FsiSolver.Forms;
using FsiSolver.Sparse;

namespace FsiSolver.Coupling;

/// <summary>How a <see cref="LocalizedInterface"/> is built.</summary>
public sealed record InterfaceOptions
{
    /// <summary>Where the frame has its nodes.</summary>
    public FrameRule Frame { get; init; }

    /// <summary>Whether all components are joined, as between two solids, or only the normal one, as for an inviscid fluid.</summary>
    public bool Tie { get; init; }

    /// <summary>The largest gap to bridge, beyond what curvature explains; by default 2 % of the smaller facet.</summary>
    public double? Tolerance { get; init; }
}

/// <summary>One side of a <see cref="LocalizedInterface"/>. Its equation of motion gains B·λ, and Bᵀ·u = L·uB ties it to the frame.</summary>
public sealed class InterfaceSide
{
    internal InterfaceSide(SparseMatrix b, SparseMatrix l, Multiplier[] multipliers) =>
        (B, L, Positions, Areas) = (b, l, Array.ConvertAll(multipliers, multiplier => multiplier.Position), Array.ConvertAll(multipliers, multiplier => multiplier.Area));

    /// <summary>A row for each unknown of the side's space, and a column for each of its multipliers.</summary>
    public SparseMatrix B { get; }

    /// <summary>A row for each of its multipliers, and a column for each unknown of the frame.</summary>
    public SparseMatrix L { get; }

    /// <summary>Where each multiplier acts.</summary>
    public IReadOnlyList<Vector3D> Positions { get; }

    /// <summary>The area of each multiplier: a pressure p gives λ = p·area on the first side, and −p·area on the second.</summary>
    public IReadOnlyList<double> Areas { get; }
}

/// <summary>
/// Two bodies with meshes of their own, joined through a massless frame by localized Lagrange multipliers (Park and Felippa 2000;
/// Ross 2006). The frame is in equilibrium when L₁ᵀ·λ₁ + L₂ᵀ·λ₂ = 0. Immutable.
/// </summary>
public sealed class LocalizedInterface
{
    /// <summary>Finds where two spaces of displacements touch, and builds the operators. Normals point out of the first.</summary>
    /// <param name="first">The fluid, or of two solids the finer.</param>
    /// <param name="second">The structure.</param>
    /// <param name="options">The frame; by default integrated mortar, along the normal.</param>
    /// <exception cref="InvalidInputException">The spaces do not fit or do not touch, or the zero-moment rule does not apply to the first one's mesh.</exception>
    public LocalizedInterface(FunctionSpace first, FunctionSpace second, InterfaceOptions? options = null)
    {
        options ??= new();
        WettedSurface surface = WettedSurface.Find(second, first, options.Tolerance);
        if (first.Components != first.Region.Dimension || second.Components != first.Components || surface.Area == 0)
            throw new InvalidInputException($"'{first.Region.Name}' and '{second.Region.Name}' must touch, and both spaces must have one component for each dimension.");
        LinkSet links = new Wall([.. surface.Contacts.Select(contact => contact.Facet).Distinct()]).Link(surface.Contacts, options.Frame, options.Tie);
        (Area, LargestGap, PatchTestError, FrameNodes) = (surface.Area, surface.LargestGap, links.PatchTestError(surface.Contacts, options.Tie), links.Frame);

        InterfaceSide Side(int side, FunctionSpace space)
        {
            int[] own = [.. Enumerable.Range(0, links.Multipliers.Count).Where(i => links.Multipliers[i].Side == side)];
            int nodal = space.Nodes.Length * space.Components;
            SparseMatrix b = SparseMatrix.FromEntries(nodal, own.Length, own.SelectMany((i, j) => links.Multipliers[i].B.Select(entry => (entry.Key, j, entry.Value))));
            return new(SparseMatrix.Product(space.Basis().Transposed(), b), links.L().Rows(own), Array.ConvertAll(own, i => links.Multipliers[i]));
        }

        (First, Second) = (Side(0, first), Side(1, second));
    }

    /// <summary>The operators of the first side.</summary>
    public InterfaceSide First { get; }

    /// <summary>The operators of the second side.</summary>
    public InterfaceSide Second { get; }

    /// <summary>The position of each unknown of the frame.</summary>
    public IReadOnlyList<Vector3D> FrameNodes { get; }

    /// <summary>The area of the interface; in a plane model, a length.</summary>
    public double Area { get; }

    /// <summary>The largest gap or overlap between the two meshes.</summary>
    public double LargestGap { get; }

    /// <summary>The largest relative error in the nodal forces when a uniform pressure crosses the interface; round-off if it passes the patch test.</summary>
    public double PatchTestError { get; }

    /// <summary>
    /// The forces on the second side's multipliers that balance those on the first's, for a staggered code: the smallest that do or, if
    /// the frame is too fine for any, those that come nearest.
    /// </summary>
    /// <exception cref="ArgumentException">There is not one force for each multiplier of the first side.</exception>
    public double[] TransferForces(ReadOnlySpan<double> forces)
    {
        if (forces.Length != First.L.RowCount) throw new ArgumentException($"The first side has {First.L.RowCount} multipliers, not {forces.Length}.", nameof(forces));
        return LeastSquares(Second.L.Transposed(), First.L.ApplyTransposed(forces));
    }

    /// <summary>The transpose of <see cref="TransferForces"/>: from the second side's Bᵀ·u to the first's, so that the two do equal work.</summary>
    /// <exception cref="ArgumentException">There is not one value for each multiplier of the second side.</exception>
    public double[] TransferDisplacements(ReadOnlySpan<double> displacements)
    {
        if (displacements.Length != Second.L.RowCount) throw new ArgumentException($"The second side has {Second.L.RowCount} multipliers, not {displacements.Length}.", nameof(displacements));
        return First.L.Apply(LeastSquares(Second.L, displacements.ToArray()));
    }

    /// <summary>λ₁ᵀ·B₁ᵀ·u₁ + λ₂ᵀ·B₂ᵀ·u₂, which is round-off in a right solution on any frame; it does not tell a good frame from a bad one.</summary>
    /// <exception cref="ArgumentException">A vector has the wrong length.</exception>
    public double Work(ReadOnlySpan<double> firstDisplacements, ReadOnlySpan<double> firstMultipliers, ReadOnlySpan<double> secondDisplacements, ReadOnlySpan<double> secondMultipliers) =>
        TensorPrimitives.Dot(First.B.Apply(firstMultipliers), firstDisplacements) + TensorPrimitives.Dot(Second.B.Apply(secondMultipliers), secondDisplacements);

    /// <summary>A⁺·b for a matrix of full rank.</summary>
    private static double[] LeastSquares(SparseMatrix a, double[] b) => a.RowCount >= a.ColumnCount
        ? SparseMatrix.Product(a.Transposed(), a).SolveDefinite(a.ApplyTransposed(b))
        : a.ApplyTransposed(SparseMatrix.Product(a, a.Transposed()).SolveDefinite(b));
}
