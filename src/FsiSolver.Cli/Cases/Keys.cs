namespace FsiSolver.Cli.Cases;

/// <summary>The keys of each object of a case file. A test holds the published schema to them.</summary>
internal static class Keys
{
    public static readonly string[] Case = ["$schema", "version", "mesh", "lengthUnit", "gravity", "solids", "shells", "fluids", "coupling", "analysis"];
    public static readonly string[] Solid = ["name", "mesh", "region", "order", "model", "material", "fixed", "springs", "masses", "wetted"];
    public static readonly string[] Material = ["young", "poisson", "density"];
    public static readonly string[] Support = ["group", "components"];
    public static readonly string[] Spring = ["group", "stiffness"];
    public static readonly string[] Mass = ["group", "mass"];
    public static readonly string[] Fluid = ["name", "mesh", "region", "order", "density", "soundSpeed", "formulation", "zeroPressure", "freeSurface", "absorbing", "rigid", "wetted"];
    public static readonly string[] Coupling = ["method", "tolerance"];
    public static readonly string[] Modes = ["type", "count", "above", "dry", "verifyCount", "tolerance", "maxIterations"];
}
