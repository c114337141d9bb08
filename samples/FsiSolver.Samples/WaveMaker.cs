using FsiSolver.Analyses;
using FsiSolver.Forms;
using FsiSolver.IO;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.TimeStepping;

namespace FsiSolver.Samples;

/// <summary>
/// A paddle with three wet edges pushes on a basin 2 m long and 1 m deep. Whatever the waves do, the water keeps its volume: its mean
/// elevation is H·X(t)/L. A moving frame follows the water up and down the paddle, which for one that stays upright changes nothing.
/// </summary>
internal static class WaveMaker
{
    public const double Stroke = 0.01;

    /// <summary>One cycle a second, swelling over the first.</summary>
    public static double Paddle(double time) => Stroke * Math.Sin(2 * Math.PI * time) * Math.Pow(Math.Sin(Math.PI / 2 * Math.Min(1, time)), 2);

    public static CoupledModel Model(FluidFormulation formulation, int cells = 20)
    {
        var model = new CoupledModel { Gravity = new(0, -9.81) };
        model.AddSolid(Mesh.FromBlocks(Block.Rectangle("paddle", new(-0.1, 0), new(0, 4.0 / 3), 1, 4)).All, new Elastic(210e9, 0.3, 7800), new() { Order = 1 }).Fix("paddle", Axes.Y);
        model.AddFluid(Mesh.FromBlocks(Block.Rectangle("water", new(0, 0), new(2, 1), 2 * cells, cells)).All, new Fluid(1000, 1500), new() { Formulation = formulation }).FreeSurface("water.top");
        return model;
    }

    public static TransientOptions Options(CoupledModel model, double scale = 1) => new()
    {
        Step = 0.01,
        Duration = 4,
        Loads = [Load.Motion(model.Solids[0], "paddle", new(scale, 0), Signal.Of(Paddle))],
        Probes = [Probe.Elevation("at the paddle", new(0, 1)), Probe.Elevation("in the middle", new(1, 1))],
    };

    public static void Run(Report report)
    {
        CoupledModel model = Model(FluidFormulation.Displacement), potential = Model(FluidFormulation.Potential);
        FluidPart water = model.Fluids[0];
        using TransientRun run = model.StartTransient(Options(model));
        List<double> middle = [0];
        double leak = 0;
        while (run.Step())
        {
            middle.Add(run["in the middle"]);
            leak = Math.Max(leak, Math.Abs(run.Displacement(water).Integrate(at => at.Vector.Y, water.Region.Mesh["water.top"]) / 2 - Paddle(run.Time) / 2));
        }

        History reference = potential.Transient(Options(potential)), moving = model.Transient(Options(model) with { MovingFrame = true });
        report.Table("Wave maker");
        report.CheckBelow("error of the mean elevation, over its amplitude", leak / (Stroke / 2), 0.001);
        report.CheckBelow("Geers error against the potential formulation", GeersError.Of([.. middle], reference["in the middle"]).Comprehensive, 0.01);
        report.CheckBelow("Geers error of the moving against the fixed frame", GeersError.Of(moving["in the middle"], [.. middle]).Comprehensive, 1e-6);

        run.WriteVtu(report.File("at-4-s.vtu"));
        report.Chart("elevation.png", "time (s)", "elevation in the middle (m)", reference.Times, ("potential", [.. reference["in the middle"]]), ("fixed frame", [.. middle]), ("moving frame", [.. moving["in the middle"]]));
    }
}
