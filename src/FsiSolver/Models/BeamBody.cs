using FsiSolver.Forms;
using FsiSolver.Solids;
using FsiSolver.Sparse;

namespace FsiSolver.Models;

/// <summary>A plane frame, with (ux, uy, θ) at each node.</summary>
internal sealed class BeamBody : StructureBody
{
    public BeamBody(ShellPart[] parts, Workers workers)
        : base(parts, 1, 3, workers) => Skin = Skin with { Thickness = ThicknessOfCell, IsCubic = parts[0].Order == 2 };

    public override SparseMatrix AddStiffness(FunctionSpace space, StructurePart part, SparseMatrix? addTo, Workers workers) =>
        space.AssembleBlocksOn(CellsOf(part), ((ShellPart)part).Beam, addTo, workers);

    public override SparseMatrix AddMass(FunctionSpace space, StructurePart part, SparseMatrix? addTo, Workers workers) => PointMasses(part).Aggregate(
        space.AssembleBlocksOn(CellsOf(part), new BeamMassForm(part.Material.Density, ((ShellPart)part).Section.Thickness), addTo, workers),
        (matrix, set) => space.AssembleBlocksOn(set.Cells, new SpringForm(new(set.Density, set.Density)), matrix, workers));

    public override SparseMatrix GeometricStiffness(double[] nodal, Workers workers)
    {
        Matrix3D[] slopes = MeanGradients(nodal);
        var forces = new double[slopes.Length];
        foreach (int cell in Layout.Cells.Parents) forces[cell] = ((ShellPart)PartOfCell(cell)).Beam.Modulus * ThicknessOfCell(cell) * (slopes[cell].X.X + slopes[cell].Y.Y);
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

    protected override double Density(StructurePart part, Vector3D position) => part.Material.Density * ((ShellPart)part).ThicknessAt(position);

    protected override IEnumerable<(int Node, Vector3D Direction)> Held(CellSet cells, Axes axes) => Nodal.AlongAxes(cells, (axes & (Axes.X | Axes.Y)) | (axes.HasFlag(Axes.RotationZ) ? Axes.Z : 0));
}
