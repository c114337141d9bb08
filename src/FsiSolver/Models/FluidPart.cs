using FsiSolver.Meshes;

namespace FsiSolver.Models;

/// <summary>The conditions that a user can put on a fluid's boundary.</summary>
internal enum FluidBoundary
{
    ZeroPressure,
    FreeSurface,
    Absorbing,
    Rigid,
}

/// <summary>
/// A body of fluid. Its boundary is wetted where it touches a solid and rigid elsewhere, unless stated otherwise. Fluids on one mesh
/// are joined where they share nodes. Its methods return it, for chaining.
/// </summary>
public sealed class FluidPart : Part
{
    internal FluidPart(Region region, Fluid material, FluidOptions options)
        : base(region, options.Name, options.Order) => Material = material;

    /// <summary>The fluid.</summary>
    public Fluid Material { get; }

    internal List<(Region Group, FluidBoundary Kind)> Boundaries { get; } = [];

    /// <summary>Holds the pressure at zero on a boundary: a vent, or a free surface without waves.</summary>
    /// <exception cref="InvalidInputException">The mesh has no such group of facets.</exception>
    public FluidPart ZeroPressure(string group) => Add(group, FluidBoundary.ZeroPressure);

    /// <summary>Makes a level boundary a free surface with gravity waves. The model needs <see cref="CoupledModel.Gravity"/>.</summary>
    /// <exception cref="InvalidInputException">The mesh has no such group of facets.</exception>
    public FluidPart FreeSurface(string group) => Add(group, FluidBoundary.FreeSurface);

    /// <summary>Lets plane sound waves leave through a boundary. Modes are undamped, and take it as a rigid wall.</summary>
    /// <exception cref="InvalidInputException">The mesh has no such group of facets.</exception>
    public FluidPart Absorbing(string group) => Add(group, FluidBoundary.Absorbing);

    /// <summary>Makes a boundary a rigid wall even where it touches a solid.</summary>
    /// <exception cref="InvalidInputException">The mesh has no such group of facets.</exception>
    public FluidPart Rigid(string group) => Add(group, FluidBoundary.Rigid);

    /// <summary>Couples the named surfaces only, and requires that solids cover them. Without this, the fluid wets whatever it touches.</summary>
    /// <exception cref="InvalidInputException">The mesh has no such group of facets.</exception>
    public FluidPart Wetted(string group)
    {
        WettedGroups.Add(Surface(group));
        return this;
    }

    private FluidPart Add(string group, FluidBoundary kind)
    {
        Boundaries.Add((Surface(group), kind));
        return this;
    }
}
