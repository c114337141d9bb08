using FsiSolver.Forms;
using FsiSolver.Meshes;

namespace FsiSolver.Models;

/// <summary>What an axisymmetric model must meet.</summary>
internal static class Axisymmetry
{
    /// <exception cref="InvalidInputException">The part cannot be a body of revolution.</exception>
    public static void RequireFit(Part part)
    {
        string? fault = part is ShellPart ? "is a shell. Mesh its section as a solid of order 2, one cell thick"
            : part.Dimension != 2 ? "is three-dimensional. Mesh its section in the x–y plane"
            : part is StructurePart { HasPlaneModel: true } ? "is given a plane model. Leave that out"
            : part is FluidPart { Options.Formulation: not FluidFormulation.Potential } ? "is a fluid in displacements. Use the potential formulation"
            : null;
        if (fault is not null) throw new InvalidInputException($"The model is axisymmetric, but '{part.Name}' {fault}.");
        Mesh mesh = part.Region.Mesh;
        int[] nodes = [.. part.Region.Nodes];
        int least = nodes.MinBy(node => mesh.Nodes[node].X);
        if (mesh.Nodes[least].X < -1e-9 * nodes.Max(node => mesh.Nodes[node].X))
            throw new InvalidInputException($"Node {mesh.NodeNumbers[least]} of '{part.Name}' is at {mesh.Nodes[least]}, but in an axisymmetric model x is the radius, and cannot be negative. Mesh the half with x ≥ 0.");
    }

    /// <summary>The revolution of an analysis; null if the model is not axisymmetric.</summary>
    /// <exception cref="InvalidInputException">Gravity or a load does not have its number of waves.</exception>
    public static Revolution? Of(CoupledModel model, Purpose purpose)
    {
        if (purpose.Waves < 0 || (purpose.Waves > 0 && !model.IsAxisymmetric))
            throw new InvalidInputException($"The number of circumferential waves is {purpose.Waves}. It cannot be negative, and must be 0 unless the model is axisymmetric.");
        if (!model.IsAxisymmetric) return null;
        if (model.Gravity is { X: not 0 }) throw new InvalidInputException($"Gravity is {model.Gravity}, but in an axisymmetric model it must act along the axis, y.");
        foreach (Load load in purpose.Loads)
        {
            if (load is IncidentWave || (load is PrescribedMotion && purpose.Waves > 0))
                throw new InvalidInputException("An axisymmetric model takes no plane wave, and a prescribed motion only along its axis. Use a ground motion, or a model in three dimensions.");
            if ((load.Vector.X != 0 && purpose.Waves != 1) || (load.Vector.Y != 0 && purpose.Waves != 0))
            {
                throw new InvalidInputException(
                    $"A load along {load.Vector} does not act on an axisymmetric model with {purpose.Waves} circumferential waves. Use 1 wave for a load along x, and 0 for one along y, in runs of their own.");
            }
        }

        return new(purpose.Waves);
    }
}
