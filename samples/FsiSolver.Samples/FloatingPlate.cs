using FsiSolver.Analyses;
using FsiSolver.Forms;
using FsiSolver.IO;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.TimeStepping;

namespace FsiSolver.Samples;

/// <summary>
/// A shock wave meets a plate that floats on 3.81 m of water (Bleich and Sandler 1970). Without cavitation there is a closed form;
/// with it, the references are from an independent one-dimensional solution on 3 200 cells.
/// </summary>
internal static class FloatingPlate
{
    public const double Step = 1e-5;
    private const double Plate = 144.7;
    private const double Peak = 0.710e6;
    private const double Decay = 0.996e-3;

    public static Cavitation Vacuum { get; } = new() { AtmosphericPressure = 0.101e6 };

    public static CoupledModel Model(FluidOptions fluid, int cells = 100)
    {
        Mesh mesh = Mesh.FromBlocks(Block.Rectangle("water", new(0, -3.81), new(0.5, 0), 1, cells));
        var model = new CoupledModel { Gravity = new(0, -9.81) };
        model.AddShell(mesh["water.top"], new Elastic(1e6, 0, Plate / 0.02), 0.02, new() { Name = "plate" }).Fix("water.top", Axes.X | Axes.RotationZ);
        model.AddFluid(mesh["water"], new Fluid(989, 1451), fluid).Absorbing("water.bottom").Pressurize(Plate * 9.81);
        return model;
    }

    public static TransientOptions Shock(CoupledModel model) => new()
    {
        Step = Step,
        Duration = 0.013,
        Loads = [Load.PlaneWave(model.Fluids[0], Vector3D.UnitY, default, Signal.Of(time => Peak * Math.Exp(-time / Decay)))],
        Probes = [Probe.Velocity("v", new(0.25, 0), Vector3D.UnitY), Probe.Displacement("rise", new(0.25, 0), Vector3D.UnitY)],
    };

    public static double Linear(double time) => 989 * 1451 / Plate is var rate ? 2 * Peak * (Math.Exp(-time / Decay) - Math.Exp(-rate * time)) / (Plate * (rate - 1 / Decay)) : 0;

    public static void Run(Report report)
    {
        CoupledModel model = Model(new() { Formulation = FluidFormulation.Displacement, LumpedMass = true }), spectral = Model(new(), 200);
        History linear = model.Transient(Shock(model) with { FluidDamping = 1e-5 });
        report.Table("Without cavitation");
        report.Check("peak velocity (m/s)", linear.Peak("v"), 0.7645, 0.02);
        foreach (int ms in new[] { 1, 2, 4 }) report.CheckWithin($"velocity at {ms} ms (m/s)", linear["v"][100 * ms], Linear(ms * 1e-3), 0.005);
        report.Check("final rise (mm)", 1000 * linear["rise"][^1], 0.9856, 0.01);

        using TransientRun run = model.StartTransient(Shock(model) with { FluidDamping = 1e-5, Cavitation = Vacuum });
        List<double> velocity = [run["v"]];
        double deepest = 0, closure = 0;
        while (run.Step())
        {
            velocity.Add(run["v"]);
            if (run.Cavities.Any()) (deepest, closure) = (Math.Max(deepest, -run.Cavities.Min(cavity => cavity.Y)), run.Time);
            if (run.Steps == 400) run.WriteVtu(report.File("at-4-ms.vtu"));
        }

        report.Table("With the bilinear fluid");
        report.CheckWithin("onset of cavitation (ms)", 1000 * run.CavitationOnset!.Value, 0.361, 0.04);
        foreach ((int ms, double reference) in new[] { (1, 0.542), (2, 0.369), (4, 0.145), (6, -0.003), (8, -0.106), (10, -0.169) })
            report.CheckWithin($"velocity at {ms} ms (m/s)", velocity[100 * ms], reference, 0.02);
        report.Check("lowest velocity (m/s)", run.Extremes[0].Least, -0.186, 0.07);
        report.Check("closure (ms)", 1000 * closure, 10.2, 0.07);
        report.Check("greatest rise (mm)", 1000 * run.Extremes[1].Greatest, 1.70, 0.07);
        report.Check("deepest cavity (m)", deepest, 3.24, 0.07);

        History staggered = spectral.Transient(Shock(spectral) with { Step = Step / 10, Staggered = new(), Cavitation = Vacuum });
        report.Table("Staggered spectral elements, at a tenth of the step");
        report.Check("greatest rise (mm)", 1000 * staggered.Peak("rise"), 1.70, 0.07);
        report.Chart(
            "velocity.png",
            "time (s)",
            "velocity of the plate (m/s)",
            linear.Times,
            ("closed form, no cavitation", [.. linear.Times.ToArray().Select(Linear)]),
            ("linear", [.. linear["v"]]),
            ("bilinear fluid", [.. velocity]),
            ("staggered", [.. staggered["v"].ToArray().Where((_, i) => i % 10 == 0)]));
    }
}
