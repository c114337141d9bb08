namespace FsiSolver.Models;

/// <summary>What a two-dimensional solid stands for. Masses, stiffnesses and forces are per unit of thickness in both.</summary>
public enum PlaneModel
{
    /// <summary>A slice of a long body, which cannot strain along z.</summary>
    PlaneStrain,

    /// <summary>A thin sheet, free of stress along z.</summary>
    PlaneStress,
}

/// <summary>How a solid is modelled.</summary>
public sealed record SolidOptions
{
    /// <summary>The name in results and messages; by default, the region's.</summary>
    public string? Name { get; init; }

    /// <summary>The order of the displacements, 1 or 2, whatever the order of the mesh. Order 1 is too stiff in bending.</summary>
    public int Order { get; init; } = 2;

    /// <summary>For a two-dimensional mesh only; by default, plane strain.</summary>
    public PlaneModel? Model { get; init; }
}

/// <summary>How a fluid is modelled.</summary>
public sealed record FluidOptions
{
    /// <summary>The name in results and messages; by default, the region's.</summary>
    public string? Name { get; init; }

    /// <summary>The order of the pressure, 1 or 2, whatever the order of the mesh.</summary>
    public int Order { get; init; } = 2;
}

/// <summary>How fluids are joined to solids.</summary>
public sealed record CouplingOptions
{
    /// <summary>The largest gap to bridge, as a length, beyond what curvature explains; by default 2 % of the smaller facet.</summary>
    public double? Tolerance { get; init; }
}
