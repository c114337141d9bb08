using System.Numerics;
using FsiSolver.Analyses;
using FsiSolver.Coupling;
using FsiSolver.IO;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.TimeStepping;

namespace FsiSolver.Samples;

/// <summary>
/// A piston of 1 kg against an endless column of water, on a spring whose far end moves by 10 mm·sin t (Ross 2006).
/// Exactly, m·ü + ρcA·u̇ + k·u = k·X₀·sin t. The piston has 2 × 2 wet faces and the water 3 × 3.
/// </summary>
internal static class Piston
{
    private const double Spring = 8000;
    private const double Dashpot = 1000 * 1500 * 0.01;
    private const double Force = Spring * 0.01;

    public static CoupledModel Model(FluidFormulation formulation, FrameRule frame = default)
    {
        Mesh piston = Mesh.FromBlocks(Block.Box("piston", new(-0.1, 0, 0), new(0, 0.1, 0.1), 1, 2, 2)), column = Mesh.FromBlocks(Block.Box("water", default, new(3, 0.1, 0.1), 30, 3, 3));
        var model = new CoupledModel { Coupling = new() { Frame = frame } };
        model.AddSolid(piston["piston"], new Elastic(2e11, 0, 1000), new() { Order = 1 }).Fix("piston", Forms.Axes.Y | Forms.Axes.Z).AddSprings("piston.left", new(Spring, 0, 0));
        model.AddFluid(column["water"], new Fluid(1000, 1500), new() { Formulation = formulation, Order = 1 }).Absorbing("water.right");
        return model;
    }

    /// <summary>A moving end of the spring is the force k·X on a spring that is fixed.</summary>
    public static TransientOptions Options(CoupledModel model, double step) => new()
    {
        Step = step,
        Duration = 10,
        Loads = [Load.Force(model.Solids[0], "piston.left", new(Force, 0, 0), Signal.Sine(1, 0.5 / Math.PI))],
        Probes = [Probe.Displacement("piston", new(0, 0.05, 0.05), Vector3D.UnitX)],
    };

    public static double Exact(double time)
    {
        double fast = (-Dashpot - Math.Sqrt(Dashpot * Dashpot - 4 * Spring)) / 2, slow = Spring / fast;
        return (Force * Complex.FromPolarCoordinates(1, time) / new Complex(Spring - 1, Dashpot)).Imaginary
            + Force * (Math.Exp(slow * time) / (slow * slow + 1) - Math.Exp(fast * time) / (fast * fast + 1)) / (slow - fast);
    }

    public static void Run(Report report)
    {
        CoupledModel model = Model(FluidFormulation.Displacement, FrameRule.ZeroMoment);
        TransientOptions fine = Options(model, 0.01);
        Complex steady = model.Harmonic(new() { Hertz = [0.5 / Math.PI], Loads = fine.Loads, Probes = fine.Probes })["piston"][0];
        report.Table("Steady state");
        report.Check("amplitude (mm)", 1000 * steady.Magnitude, 4.7060, 0.001);
        report.Check("phase (rad)", steady.Phase, -1.0809, 0.001);

        using TransientRun run = model.StartTransient(fine);
        History history = run.Finish();
        report.Table("From rest, in steps of 0.01 s (mm)");
        foreach (int seconds in new[] { 1, 2, 5, 10 }) report.CheckWithin($"at {seconds} s", 1000 * history["piston"][100 * seconds], 1000 * Exact(seconds), 0.002);
        report.Table("Geers error, against the rule's own on one mass");
        foreach ((double step, double reference) in new[] { (1, 7.1e-2), (0.4, 1.1e-2), (0.1, 6.9e-4), (0.01, 6.9e-6) })
        {
            History coarse = model.Transient(Options(model, step));
            report.Check(FormattableString.Invariant($"steps of {step} s"), GeersError.Of(coarse["piston"], [.. coarse.Times.ToArray().Select(Exact)]).Comprehensive, reference, 0.33);
        }

        run.WriteVtu(report.File("piston.vtu"));
        report.Chart("piston.png", "time (s)", "displacement (m)", history.Times, ("closed form", [.. history.Times.ToArray().Select(Exact)]), ("computed", [.. history["piston"]]));
    }
}
