using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Solids;
using FsiSolver.Sparse;

namespace FsiSolver.Models;

/// <summary>Solids or shells, with what is attached to them.</summary>
internal abstract class StructureBody(StructurePart[] parts, int order, int components, Workers workers) : MovingBody(parts, order, components, workers)
{
    public IEnumerable<StructurePart> Structures => Parts.Cast<StructurePart>();

    /// <summary>Adds the stiffness of one part's cells, without its springs.</summary>
    public abstract SparseMatrix AddStiffness(FunctionSpace space, StructurePart part, SparseMatrix? addTo, Workers workers);

    /// <summary>Adds the mass of one part, with its point masses.</summary>
    public abstract SparseMatrix AddMass(FunctionSpace space, StructurePart part, SparseMatrix? addTo, Workers workers);

    /// <summary>The geometric stiffness of the stresses that nodal displacements cause.</summary>
    public abstract SparseMatrix GeometricStiffness(double[] nodal, Workers workers);

    public override SparseMatrix Stiffness(Workers workers)
    {
        var matrix = new SparseMatrix(Space.Pattern(coupled: true, workers));
        foreach (StructurePart part in Structures)
        {
            AddStiffness(Space, part, matrix, workers);
            foreach ((CellSet cells, Vector3D stiffness) in Spread(part, part.Springs)) Space.AssembleBlocksOn(cells, new SpringForm(stiffness), matrix, workers);
        }

        return matrix;
    }

    public override SparseMatrix Mass(Workers workers) => Structures.Aggregate((SparseMatrix?)null, (matrix, part) => AddMass(Space, part, matrix, workers))!;

    protected override double[] IntegrateWeight(Part part, Vector3D acceleration)
    {
        var structure = (StructurePart)part;
        double[] nodal = Load(CellsOf(part), _ => Density(structure) * acceleration);
        foreach ((CellSet cells, double density) in PointMasses(structure)) base.Load(cells, _ => density * acceleration, nodal);
        return nodal;
    }

    /// <summary>The dashpots that are fixed to the moving ground.</summary>
    public IEnumerable<SparseMatrix> Dashpots(Workers workers) =>
        from part in Structures from set in Spread(part, part.Dashpots) select Space.AssembleBlocksOn(set.Cells, new SpringForm(set.Density), null, workers);

    /// <summary>The surfaces that absorb waves, with their impedances.</summary>
    public IEnumerable<(CellSet Cells, NormalForm Impedance)> Absorbers() =>
        from part in Parts.OfType<SolidPart>()
        from surface in part.Absorbers.Distinct()
        let form = part.Stiffness
        select (part.Trace(Nodal, surface), new NormalForm(Math.Sqrt(part.Material.Density * (form.Lambda + 2 * form.Mu)), Math.Sqrt(part.Material.Density * form.Mu)));

    /// <summary>The directions in which the supports hold nodes. Every group is looked up, so that a wrong one is refused before any heavy work.</summary>
    public List<(int Node, Vector3D Direction)> Supports()
    {
        List<(int, Vector3D)> constraints = [];

        // Rollers go together, so that two groups on one smooth wall agree on the normal where they meet.
        var rollers = new CellSet.Builder();
        foreach (StructurePart part in Structures)
        {
            foreach ((Region group, Axes axes) in part.Supports) constraints.AddRange(Nodal.AlongAxes(part.Trace(Nodal, group), Components(axes)));
            foreach (Region group in part.Rollers) rollers.AddAll(part.Trace(Nodal, group));
            foreach (Region group in part.Springs.Concat(part.Dashpots).Select(set => set.Group).Concat(part.Masses.Select(set => set.Group)).Concat(part.Absorbers)) part.Trace(Nodal, group);
        }

        constraints.AddRange(NodalNormals.Of(Layout, rollers.Build()));
        return constraints;
    }

    /// <summary>A basis of the motions that neither strain it nor stretch a spring.</summary>
    public List<double[]> FreeMotions()
    {
        List<(int, Vector3D)> sprung = [];
        foreach ((CellSet cells, Vector3D k) in Structures.SelectMany(part => Spread(part, part.Springs)))
            sprung.AddRange(Nodal.AlongAxes(cells, (k.X > 0 ? Axes.X : 0) | (k.Y > 0 ? Axes.Y : 0) | (k.Z > 0 ? Axes.Z : 0)));
        return RigidMotions.Of(Space, sprung.Count == 0 ? Space.Unknowns : Space.Unknowns.Without(sprung));
    }

    /// <summary>The mass per measure of a part's cells.</summary>
    protected abstract double Density(StructurePart part);

    /// <summary>The nodal components that stand for some axes.</summary>
    protected virtual Axes Components(Axes axes) => axes;

    protected IEnumerable<(CellSet Cells, double Density)> PointMasses(StructurePart part) =>
        Spread(part, part.Masses.ConvertAll(set => (set.Group, new Vector3D(set.Mass, 0)))).Select(set => (set.Cells, set.Density.X));

    /// <summary>The mean gradient of nodal displacements in each of the mesh's cells.</summary>
    protected Matrix3D[] MeanGradients(double[] nodal)
    {
        var means = new Matrix3D[Layout.Region.Mesh.CellCount];
        var values = new CellValues(Layout, Layout.Cells, 0);
        for (int cell = 0; cell < Layout.Cells.Count; cell++)
        {
            values.MoveTo(cell);
            double measure = System.Numerics.Tensors.TensorPrimitives.Sum(values.Weights);
            for (int a = 0; a < Layout.Cells.Nodes[cell].Length; a++)
            {
                Vector3D move = Field.VectorAt(nodal, Layout.Cells.Nodes[cell][a], Nodal.Components);
                for (int q = 0; q < values.PointCount; q++) means[Layout.Cells.Parents[cell]] += values.Weights[q] / measure * Matrix3D.Outer(move, values.Shapes(a)[q].Gradient);
            }
        }

        return means;
    }

    private IEnumerable<(CellSet Cells, Vector3D Density)> Spread(StructurePart part, List<(Region Group, Vector3D Total)> totals) =>
        from set in totals let cells = part.Trace(Nodal, set.Group) select (cells, set.Total / Measure(cells));
}

/// <summary>Solids.</summary>
internal sealed class SolidBody(SolidPart[] parts, Workers team) : StructureBody(parts, parts[0].Order, parts[0].Dimension, team)
{
    private readonly Dictionary<SolidPart, StressRecovery> recoveries = [];

    public override SparseMatrix AddStiffness(FunctionSpace space, StructurePart part, SparseMatrix? addTo, Workers workers) =>
        space.AssembleBlocksOn(CellsOf(part), ((SolidPart)part).Stiffness, addTo, workers);

    public override SparseMatrix AddMass(FunctionSpace space, StructurePart part, SparseMatrix? addTo, Workers workers) =>
        PointMasses(part).Aggregate(space.AssembleOn(CellsOf(part), new MassForm(Density(part)), addTo, workers), (matrix, set) => space.AssembleOn(set.Cells, new MassForm(set.Density), matrix, workers));

    public override SparseMatrix GeometricStiffness(double[] nodal, Workers workers)
    {
        Matrix3D[] stresses = MeanGradients(nodal);
        foreach (int cell in Layout.Cells.Parents) stresses[cell] = Recovery((SolidPart)PartOfCell(cell)).Law(stresses[cell]);
        return Space.AssembleOn(Layout.Cells, new PrestressForm(stresses), null, workers);
    }

    /// <summary>The stresses of one part, which jump where it meets another.</summary>
    public StressRecovery Recovery(SolidPart part)
    {
        lock (recoveries)
        {
            return recoveries.GetValueOrDefault(part)
                ?? (recoveries[part] = new(new(Nodal, cell => PartOfCell(cell) == part ? 1 : 0, new(Nodal.Threads)), part.Stiffness, Nodal.Components, part.IsPlaneStress));
        }
    }

    protected override double Density(StructurePart part) => part.Material.Density;
}

/// <summary>A plane frame, with (ux, uy, θ) at each node.</summary>
internal sealed class BeamBody : StructureBody
{
    public BeamBody(ShellPart[] parts, Workers workers)
        : base(parts, 1, 3, workers) => Skin = Skin with { Thickness = cell => ((ShellPart)PartOfCell(cell)).Thickness, IsCubic = parts[0].Order == 2 };

    public override SparseMatrix AddStiffness(FunctionSpace space, StructurePart part, SparseMatrix? addTo, Workers workers) =>
        space.AssembleBlocksOn(CellsOf(part), ((ShellPart)part).Stiffness, addTo, workers);

    public override SparseMatrix AddMass(FunctionSpace space, StructurePart part, SparseMatrix? addTo, Workers workers) => PointMasses(part).Aggregate(
        space.AssembleBlocksOn(CellsOf(part), new BeamMassForm(Density(part)), addTo, workers),
        (matrix, set) => space.AssembleBlocksOn(set.Cells, new SpringForm(new(set.Density, set.Density)), matrix, workers));

    public override SparseMatrix GeometricStiffness(double[] nodal, Workers workers)
    {
        Matrix3D[] slopes = MeanGradients(nodal);
        var forces = new double[slopes.Length];
        foreach (int cell in Layout.Cells.Parents) forces[cell] = ((ShellPart)PartOfCell(cell)).Stiffness.Axial * (slopes[cell].X.X + slopes[cell].Y.Y);
        return Space.AssembleBlocksOn(Layout.Cells, new BeamPrestressForm(forces), null, workers);
    }

    public override double[] Load(CellSet some, Func<QuadraturePoint, Vector3D> intensity, double[]? addTo = null)
    {
        if (some.Sides is not null) return base.Load(some, intensity, addTo);
        addTo ??= new double[Nodal.Size];
        Nodal.On(some, Workers.Serial).AddBlockLoad(new BeamLoadForm(intensity), addTo);
        return addTo;
    }

    // The end moments differ from one direction to another.
    public override double[] Weight(Part part, Vector3D acceleration) => IntegrateWeight(part, acceleration);

    protected override double Density(StructurePart part) => part.Material.Density * ((ShellPart)part).Thickness;

    protected override Axes Components(Axes axes) => (axes & (Axes.X | Axes.Y)) | (axes.HasFlag(Axes.RotationZ) ? Axes.Z : 0);
}
