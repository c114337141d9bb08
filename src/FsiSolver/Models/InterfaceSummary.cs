namespace FsiSolver.Models;

/// <summary>Where one fluid wets one structure, or two solids are tied. Check the area against what you expect.</summary>
public sealed record InterfaceSummary
{
    internal InterfaceSummary(string solid, string fluid, double area, double largestGap) => (Solid, Fluid, Area, LargestGap) = (solid, fluid, area, largestGap);

    /// <summary>The name of the solid or shell.</summary>
    public string Solid { get; }

    /// <summary>The name of the fluid; in a tie, of the other solid.</summary>
    public string Fluid { get; }

    /// <summary>The wetted area, measured on the fluid; in a plane model, a length, and in an axisymmetric one, the area all around.</summary>
    public double Area { get; }

    /// <summary>The largest gap or overlap between the two meshes.</summary>
    public double LargestGap { get; }

    /// <summary>Where multipliers join the two, the largest relative error in nodal force when a uniform pressure crosses their frame.</summary>
    public double? PatchTestError { get; internal init; }
}
