using FsiSolver.Analyses;
using FsiSolver.Coupling;
using FsiSolver.IO;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.TimeStepping;

namespace FsiSolver.Samples;

/// <summary>
/// A cylindrical arch dam with the height, crest length and materials of Morrow Point (Ross 2006), in a three-component earthquake.
/// The shape is not the real dam's: the sample shows that a reservoir mesh of its own gives the history of one whose nodes
/// match the 13 × 9 of the dam's face. The zero-moment frame needs the dam to be the coarser side.
/// </summary>
internal static class ArchDam
{
    private const double Height = 142;
    private const double Radius = 114;

    public static void Run(Report report)
    {
        Signal[] ground = [report.Record ?? Earthquake.Synthetic(1952, 1.8), Earthquake.Synthetic(21, 1.5), Earthquake.Synthetic(7, 1)];
        var options = new TransientOptions
        {
            Step = Earthquake.Step,
            Duration = 8,
            Loads = [Load.Ground(Vector3D.UnitX, ground[0]), Load.Ground(Vector3D.UnitY, ground[1]), Load.Ground(Vector3D.UnitZ, ground[2])],
            Damping = RayleighDamping.FromRatio(0.05, 3, 10),
            FluidDamping = 2 * 0.01 / (Math.PI * 1440 / (2 * Height)),
            Probes = [Probe.Displacement("crest", new(-Radius, 0, Height), Vector3D.UnitX)],
            Partitioned = true,
            StressEnvelopes = true,
        };
        History matching = Model(12, 8, FrameRule.Mortar).Transient(options);
        List<(string, double[])> curves = [("matching", [.. matching["crest"]])];
        report.Table("Crest history against matching meshes");
        foreach ((FrameRule frame, int around, int up) in new[] { (FrameRule.Mortar, 15, 9), (FrameRule.Mortar, 11, 7), (FrameRule.ZeroMoment, 17, 11) })
        {
            using TransientRun run = Model(around, up, frame).StartTransient(options);
            curves.Add(($"{frame}, {around} × {up}", [.. run.Finish()["crest"]]));
            report.CheckBelow($"{curves[^1].Item1}: Geers error", GeersError.Of(curves[^1].Item2, matching["crest"]).Comprehensive, 0.11);
            report.CheckBelow("  interface work over one side's", run.InterfaceWork!.Value, 1e-10);
            report.Say($"    patch test error {run.Interfaces[0].PatchTestError:0.0e+00}, largest separation {1000 * run.LargestSeparation:F2} mm, crest peak {1000 * run.Extremes[0].Peak:F1} mm");
            if (curves.Count == 2) run.WriteVtu(report.File("envelopes.vtu"));
        }

        report.Chart("crest.png", "time (s)", "crest displacement (m)", matching.Times, [.. curves]);
    }

    private static CoupledModel Model(int around, int up, FrameRule frame)
    {
        static Vector3D Arch(double radius, Vector3D p) => (p.Y - 0.5) * 219 / Radius is var angle ? new(-radius * Math.Cos(angle), radius * Math.Sin(angle), Height * p.Z) : default;
        Mesh dam = Mesh.FromBlocks(Block.Mapped("dam", p => Arch(Radius - p.X * (16 - 12 * p.Z), p), 1, 6, 4) with { CellType = Elements.CellType.Hexahedron27, Bottom = "rock", Front = "rock", Back = "rock" });
        Mesh reservoir = Mesh.FromBlocks(Block.Mapped("water", p => Arch(Radius, p) is var face ? face with { X = face.X - p.X * (face.X + Radius + 3 * Height) } : default, Spacing.Graded(14, 3), around, up));

        var model = new CoupledModel { Coupling = new() { Frame = frame } };
        model.AddSolid(dam["dam"], new Elastic(27.6e9, 0.2, 2478)).Fix("rock");
        model.AddFluid(reservoir["water"], new Fluid(1000, 1440), new() { Formulation = FluidFormulation.Displacement }).ZeroPressure("water.top").Absorbing("water.right");
        return model;
    }
}
