using FsiSolver.Forms;
using FsiSolver.Solids;
using FsiSolver.Sparse;

namespace FsiSolver.Models;

/// <summary>Solids.</summary>
internal sealed class SolidBody(SolidPart[] parts, Workers team, Revolution? revolution)
    : StructureBody(parts, parts[0].Order, revolution is null ? parts[0].Dimension : 3, team, new() { Revolution = revolution })
{
    private readonly Dictionary<SolidPart, StressRecovery> recoveries = [];

    public override SparseMatrix AddStiffness(FunctionSpace space, StructurePart part, SparseMatrix? addTo, Workers workers) => revolution is null
        ? space.AssembleBlocksOn(CellsOf(part), ((SolidPart)part).Stiffness, addTo, workers)
        : space.AssembleBlocksOn(CellsOf(part), new AxisymmetricElasticityForm(((SolidPart)part).Stiffness, revolution), addTo, workers);

    public override SparseMatrix AddMass(FunctionSpace space, StructurePart part, SparseMatrix? addTo, Workers workers) =>
        PointMasses(part).Aggregate(space.AssembleOn(CellsOf(part), new MassForm(part.Material.Density), addTo, workers), (matrix, set) => space.AssembleOn(set.Cells, new MassForm(set.Density), matrix, workers));

    public override SparseMatrix GeometricStiffness(double[] nodal, Workers workers)
    {
        Matrix3D[] stresses = MeanGradients(nodal, revolution is null ? null : new(0));
        foreach (int cell in Layout.Cells.Parents) stresses[cell] = Recovery((SolidPart)PartOfCell(cell)).Law(stresses[cell]);
        return revolution is null
            ? Space.AssembleOn(Layout.Cells, new PrestressForm(stresses), null, workers)
            : Space.AssembleBlocksOn(Layout.Cells, new AxisymmetricPrestressForm(stresses, revolution), null, workers);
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

    /// <summary>The stress at a location, for a unit of each nodal value that it depends on.</summary>
    public IEnumerable<(int Index, Matrix3D Stress)> Stresses(Location at)
    {
        StressRecovery recovery = Recovery((SolidPart)PartOfCell(at.MeshCell));
        var unit = new double[Nodal.Size];
        foreach ((int node, Shape shape) in at.Nodes.Zip(at.Shapes))
        {
            foreach (int index in recovery.Gradient.Sources(node).ToArray().SelectMany(source => Enumerable.Range(source * Nodal.Components, Nodal.Components)))
            {
                unit[index] = 1;
                yield return (index, shape.Value * recovery.At(node, unit));
                unit[index] = 0;
            }
        }
    }

    protected override double Density(StructurePart part, Vector3D position) => part.Material.Density;
}
