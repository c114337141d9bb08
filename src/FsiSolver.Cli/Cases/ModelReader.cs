using FsiSolver.Forms;
using FsiSolver.IO;
using FsiSolver.Meshes;
using FsiSolver.Models;

namespace FsiSolver.Cli.Cases;

/// <summary>Reads the parts of a case file into a model.</summary>
internal sealed class ModelReader(CaseValue root, string folder)
{
    private readonly CoupledModel model = new();

    // Parts that name one file must get one mesh, or they would not be bonded.
    private readonly Dictionary<string, Mesh> meshes = [];

    public CoupledModel Read()
    {
        if (root.List("shells") is [CaseValue shell, ..]) throw shell.Error("Shells are not available. Mesh the wall as a solid of order 2.");
        foreach (CaseValue solid in root.List("solids")) solid.WithKeys(Keys.Solid);
        foreach (CaseValue fluid in root.List("fluids")) fluid.WithKeys(Keys.Fluid);
        if (root["coupling"]?.WithKeys(Keys.Coupling) is CaseValue coupling)
        {
            coupling["method"]?.Choice(("auto", 0), ("mortar", 0));
            coupling.Apply(() => model.Coupling = new() { Tolerance = coupling["tolerance"]?.Number() });
        }

        root.List("solids").ForEach(ReadSolid);
        root.List("fluids").ForEach(ReadFluid);
        if (model.Dimension == 0) throw root.Error("The case has no parts. Add \"solids\", \"fluids\" or both.");
        if (root["gravity"] is CaseValue gravity && gravity.Vector(model.Dimension) is var g && g != default) model.Gravity = g;
        return model;
    }

    private static void ForGroups(CaseValue part, string key, Func<string, Part> apply)
    {
        foreach (CaseValue group in part.List(key)) group.Apply(() => apply(group.Group()));
    }

    private static void ReadSupport(SolidPart part, CaseValue support)
    {
        if (support.IsText || support.IsNumber)
        {
            part.Fix(support.Group());
            return;
        }

        string group = support.WithKeys(Keys.Support).Required("group").Group();
        Axes?[] held = support["components"] is null
            ? [Axes.All]
            : [.. support.List("components").Select(word => word.Choice<Axes?>(("x", Axes.X), ("y", Axes.Y), ("z", Axes.Z), ("normal", null)))];
        if (held.Contains(null)) part.FixNormal(group);
        if (held is not [null]) part.Fix(group, held.Aggregate(Axes.None, (all, axis) => all | (axis ?? Axes.None)));
    }

    private void ReadSolid(CaseValue solid)
    {
        CaseValue constants = solid.Required("material").WithKeys(Keys.Material);
        Elastic material = constants.Apply(() => new Elastic(constants.Required("young").Number(), constants.Required("poisson").Number(), constants.Required("density").Number()));
        var options = new SolidOptions { Name = solid["name"]?.Text(), Model = solid["model"]?.Choice(("plane-strain", PlaneModel.PlaneStrain), ("plane-stress", PlaneModel.PlaneStress)) };
        SolidPart part = solid.Apply(() => model.AddSolid(RegionOf(solid), material, options with { Order = solid["order"]?.Integer() ?? options.Order }));
        foreach (CaseValue support in solid.List("fixed")) support.Apply(() => ReadSupport(part, support));
        foreach (CaseValue spring in solid.List("springs"))
            spring.WithKeys(Keys.Spring).Apply(() => part.AddSprings(spring.Required("group").Group(), spring.Required("stiffness").Vector(model.Dimension)));
        foreach (CaseValue mass in solid.List("masses")) mass.WithKeys(Keys.Mass).Apply(() => part.AddMass(mass.Required("group").Group(), mass.Required("mass").Number()));
        ForGroups(solid, "wetted", part.Wetted);
    }

    private void ReadFluid(CaseValue fluid)
    {
        Fluid material = fluid.Apply(() => new Fluid(fluid.Required("density").Number(), fluid["soundSpeed"]?.Number()));
        fluid["formulation"]?.Choice(("potential", 0));
        var options = new FluidOptions { Name = fluid["name"]?.Text() };
        FluidPart part = fluid.Apply(() => model.AddFluid(RegionOf(fluid), material, options with { Order = fluid["order"]?.Integer() ?? options.Order }));
        ForGroups(fluid, "zeroPressure", part.ZeroPressure);
        ForGroups(fluid, "freeSurface", part.FreeSurface);
        ForGroups(fluid, "absorbing", part.Absorbing);
        ForGroups(fluid, "rigid", part.Rigid);
        ForGroups(fluid, "wetted", part.Wetted);
    }

    private Region RegionOf(CaseValue part)
    {
        CaseValue name = part["mesh"] ?? root["mesh"] ?? throw part.Error("The part has no mesh. Add \"mesh\" to it, or at the top of the case.");
        string path = Path.Combine(folder, name.Text());
        if (!File.Exists(path)) throw name.Error($"There is no file '{path}'. Paths are relative to the case file.");
        if (!meshes.TryGetValue(Path.GetFullPath(path), out Mesh? mesh)) meshes[Path.GetFullPath(path)] = mesh = MeshFile.Read(path);
        return part["region"] is CaseValue region ? region.Apply(() => mesh[region.Group()]) : mesh.All;
    }
}
