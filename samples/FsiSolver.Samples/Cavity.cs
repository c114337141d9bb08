using FsiSolver.Analyses;
using FsiSolver.Coupling;
using FsiSolver.Forms;
using FsiSolver.IO;
using FsiSolver.Meshes;
using FsiSolver.Models;

namespace FsiSolver.Samples;

/// <summary>
/// A cavity of water, 20 m by 8 m, rigid and then closed by a simply supported beam (after González and Park). The references are
/// closed forms, a series solution, and an independent model of each frame.
/// </summary>
internal static class Cavity
{
    /// <summary>The cavity, under a beam of so many cells; none leaves it rigid.</summary>
    public static CoupledModel Model(int across, int up, int beams, FrameRule frame = default, FluidFormulation formulation = FluidFormulation.Displacement, double span = 20, int beamOrder = 1)
    {
        double depth = 160 / span, thickness = Math.Cbrt(12 * 1.59e-4);
        var model = new CoupledModel { Coupling = new() { Frame = frame } };
        model.AddFluid(Mesh.FromBlocks(Block.Rectangle("water", new(0, 0), new(span, depth), across, up)).All, new Fluid(1000, 1500), new() { Formulation = formulation });
        if (beams == 0) return model;
        Mesh lid = Mesh.FromBlocks(Block.Line("beam", new(0, depth), new(span, depth), beams) with { Left = "ends", Right = "ends" });
        model.AddShell(lid["beam"], new Elastic(210e9, 0.3, 50 / thickness), thickness, new() { Model = PlaneModel.PlaneStress, Order = beamOrder }).Fix("ends", Axes.X | Axes.Y);
        return model;
    }

    public static void Run(Report report)
    {
        report.Table("Rigid cavity, displacement element (Hz)");
        foreach ((Mode mode, double exact) in Model(20, 8, 0).Modes(6).Zip([37.5, 75, 93.75, 100.97, 112.5, 120.06])) report.Check($"mode {mode.Number}", mode.Hertz, exact, 0.01);

        double[] series = [1.1671, 3.6267, 7.8654, 14.020];
        CoupledModel model = Model(40, 16, 40);
        ModalResult wet = model.Modes(4);
        report.Table("Under the beam, displacement element (Hz)");
        foreach ((Mode mode, double exact, double tolerance) in wet.Zip(series, [0.004, 0.007, 0.012, 0.02])) report.Check($"mode {mode.Number}", mode.Hertz, exact, tolerance);
        report.Table("Under the beam, potential formulation (Hz)");
        foreach ((Mode mode, double exact) in Model(40, 16, 27, formulation: FluidFormulation.Potential, beamOrder: 2).Modes(4).Zip(series)) report.Check($"mode {mode.Number}", mode.Hertz, exact, 0.001);

        report.Table("Mode 1 on 20 fluid edges and 13 beams (exact 1.167)");
        foreach ((FrameRule frame, double reference) in new[] { (FrameRule.Mortar, 1.191), (FrameRule.ZeroMoment, 1.192), (FrameRule.StructureTrace, 1.201), (FrameRule.ZeroMomentAllRoots, 1.843), (FrameRule.FluidTrace, 0.265) })
            report.Check($"{frame}{(Math.Abs(reference - 1.167) > 0.1 ? ", which leaks" : "")}", Model(20, 8, 13, frame).Modes(1)[0].Hertz, reference, 0.005);

        wet.WriteVtu(report.File("wet-modes.vtu"));
        ModePicture.Save(report.File("wet-modes.png"), model, wet, wet: true, columns: 2, 560, 310);
    }
}
