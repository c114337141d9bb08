using System.Runtime.CompilerServices;
using FsiSolver.Dense;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Sparse;

namespace FsiSolver.Fluids;

/// <summary>
/// The displacement fluid element: one pressure in each bilinear or trilinear cell, from its change of volume. Integrating the
/// dilatation point by point instead would lock the element.
/// </summary>
internal sealed class MeanDilatation
{
    private readonly NodeLayout layout;
    private readonly Vector3D[] centres;

    /// <param name="nodal">A linear space of vectors, without constraints.</param>
    /// <param name="bulkModulus">ρc² of each of the mesh's cells.</param>
    public MeanDilatation(FunctionSpace nodal, Func<int, double> bulkModulus)
    {
        layout = nodal.Layout;
        CellSet cells = layout.Cells;
        var swelling = new SparseBuilder(cells.Count, nodal.Size);
        var values = new CellValues(layout, cells, 0);
        (Stiffness, centres) = (new double[cells.Count], new Vector3D[cells.Count]);
        for (int cell = 0; cell < cells.Count; cell++)
        {
            values.MoveTo(cell);
            double volume = 0;
            foreach (double weight in values.Weights) volume += weight;
            Stiffness[cell] = bulkModulus(cells.Parents[cell]) / volume;
            centres[cell] = layout.Positions[cells.Nodes[cell][0]];
            for (int q = 0; q < values.PointCount; q++) centres[cell] += values.Weights[q] / volume * (values.Points[q].Position - layout.Positions[cells.Nodes[cell][0]]);
            for (int a = 0; a < cells.Nodes[cell].Length; a++)
            {
                Vector3D integral = default;
                for (int q = 0; q < values.PointCount; q++) integral += values.Weights[q] * values.Shapes(a)[q].Gradient;
                for (int axis = 0; axis < nodal.Components; axis++) swelling.Add(cell, cells.Nodes[cell][a] * nodal.Components + axis, integral[axis]);
            }
        }

        Swelling = swelling.Build();
    }

    /// <summary>∫ div N: takes nodal displacements to each cell's gain of volume.</summary>
    public SparseMatrix Swelling { get; }

    /// <summary>κ/V: each cell's pressure for a unit loss of volume.</summary>
    public double[] Stiffness { get; }

    public ReadOnlySpan<Vector3D> Centres => centres;

    /// <summary>
    /// How much cell pressures alternate: under 0.15 in a resolved mode, and near 1 in a checkerboard, which is an artefact of the
    /// element that no refinement removes.
    /// </summary>
    public double Roughness(double[] pressures)
    {
        Mesh mesh = layout.Region.Mesh;
        double jumps = 0, squares = 0;
        for (int cell = 0; cell < pressures.Length; cell++)
        {
            squares += pressures[cell] * pressures[cell];
            for (int facet = 0; facet < 2 * mesh.Dimension; facet++)
            {
                if (mesh.Facets.Across(layout.Cells.Parents[cell], facet) is >= 0 and int other && layout.CellOfMeshCell[other] > cell && !layout.Options.Cuts.Contains(new(layout.Cells.Parents[cell], facet)))
                    jumps += Math.Pow(pressures[cell] - pressures[layout.CellOfMeshCell[other]], 2);
            }
        }

        return squares > 0 ? jumps / (4 * mesh.Dimension * squares) : 0;
    }

    /// <summary>
    /// Takes cell pressures to nodal ones: the mean of the cells at a node, carried to it along a fitted slope, which keeps the
    /// second order on a wall. Nodes that are held get 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseMatrix Recovery(bool[] held)
    {
        var recovery = new SparseBuilder(layout.Positions.Length, centres.Length);
        for (int node = 0; node < held.Length; node++)
        {
            if (held[node]) continue;
            int[] patch = layout.CellsAtNode[node].ToArray();
            int own = patch.Length;
            if (patch.Length < 1 << layout.Region.Dimension) patch = [.. patch.Union(patch.SelectMany(cell => layout.Cells.Nodes[cell].ToArray()).SelectMany(near => layout.CellsAtNode[near].ToArray()))];
            Vector3D[] offsets = Array.ConvertAll(patch, cell => centres[cell] - layout.Positions[node]);
            Vector3D mean = offsets.Aggregate((a, b) => a + b) / patch.Length, centre = offsets[..own].Aggregate((a, b) => a + b) / own;
            (double[] spread, SmallMatrix axes) = SmallMatrix.Create(3, 3, (i, j) => offsets.Sum(offset => (offset - mean)[i] * (offset - mean)[j])).SymmetricEigen();

            // Across a single layer of cells there is no slope to fit.
            Vector3D lever = default;
            for (int k = 0; k < 3; k++)
                if (spread[k] > 1e-6 * spread[2] && new Vector3D(axes[0, k], axes[1, k], axes[2, k]) is var axis) lever += Vector3D.Dot(axis, centre) / spread[k] * axis;
            for (int i = 0; i < patch.Length; i++) recovery.Add(node, patch[i], (i < own ? 1.0 / own : 0) - Vector3D.Dot(lever, offsets[i] - mean));
        }

        return recovery.Build();
    }
}
