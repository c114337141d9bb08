using FsiSolver.Meshes;
using FsiSolver.Solids;

namespace FsiSolver.Models;

/// <summary>A thin wall: in a plane model, beams that are rigidly joined to each other, and pinned to solids, where they share nodes.</summary>
public sealed class ShellPart : StructurePart
{
    internal ShellPart(Region region, Elastic material, double thickness, SolidOptions options)
        : base(region, material, options)
    {
        Thickness = Require.Positive(thickness, $"The thickness of '{Name}'");
        if (Order is not (1 or 2)) throw new InvalidInputException($"The order on '{Name}' is {Order}; use 1 or 2.");
        if (region.Dimension != 1 || region.Cells.IsEmpty || !region.Mesh.IsPlanar)
            throw new InvalidInputException($"The shell '{Name}' must be a group of lines in the x–y plane. In three dimensions, mesh a wall as a solid of order 2.");
        foreach (int cell in region.Cells)
        {
            Box ends = Box.Around([region.Mesh.Nodes[region.Mesh.NodesOf(cell)[0]], region.Mesh.Nodes[region.Mesh.NodesOf(cell)[1]]]);
            if (ends.Diagonal <= ends.RoundOff) throw CellCheck.Refuse(region.Mesh, cell, "degenerate: it has no length");
        }
    }

    /// <summary>The thickness.</summary>
    public double Thickness { get; }

    internal BeamStiffnessForm Stiffness =>
        Material.YoungsModulus / (IsPlaneStress ? 1 : 1 - Material.PoissonRatio * Material.PoissonRatio) is var modulus ? new(modulus * Thickness, modulus * Math.Pow(Thickness, 3) / 12) : default;
}
