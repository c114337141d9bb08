namespace FsiSolver.Models;

/// <summary>Where one fluid wets one solid. Check the area against what you expect.</summary>
public sealed record InterfaceSummary
{
    internal InterfaceSummary(string solid, string fluid, double area, double largestGap) => (Solid, Fluid, Area, LargestGap) = (solid, fluid, area, largestGap);

    /// <summary>The name of the solid.</summary>
    public string Solid { get; }

    /// <summary>The name of the fluid.</summary>
    public string Fluid { get; }

    /// <summary>The wetted area, measured on the fluid; in a plane model, a length.</summary>
    public double Area { get; }

    /// <summary>The largest gap or overlap between the two meshes.</summary>
    public double LargestGap { get; }
}
