using FsiSolver.Analyses;
using FsiSolver.IO;
using FsiSolver.Meshes;
using FsiSolver.Models;

namespace FsiSolver.Samples;

/// <summary>
/// The Koyna gravity dam on a fixed base, in plane stress, with the materials of Ross (2006). The reservoir is meshed on its own,
/// and its waterline cuts a facet of the dam. The references come from an independent finite-element model.
/// </summary>
internal static class Dam
{
    public static CoupledModel Model()
    {
        Mesh section = Mesh.FromBlocks(
            Block.Quadrilateral("dam", new(0, 0), new(70, 0), new(19.25, 66.5), new(0, 66.5), 8, 13) with { Bottom = "base" },
            Block.Quadrilateral("dam", new(0, 66.5), new(19.25, 66.5), new(14.8, 103), new(0, 103), 8, 7));
        Mesh reservoir = Mesh.FromBlocks(Block.Rectangle("reservoir", new(-275.25, 0), new(0, 91.75), Spacing.Graded(36, 0.5), 18) with { Top = "surface" });

        var model = new CoupledModel();
        model.AddSolid(section["dam"], new Elastic(31.46e9, 0.2, 2690), new() { Model = PlaneModel.PlaneStress }).Fix("base");
        model.AddFluid(reservoir["reservoir"], new Fluid(1019, soundSpeed: 1439)).ZeroPressure("surface");
        return model;
    }

    public static void Run(Report report)
    {
        CoupledModel model = Model();
        ModalResult dry = model.DryModes(4), full = model.Modes(5);

        report.Table("Koyna dam, dry (Hz)");
        foreach ((Mode mode, double reference) in dry.Zip([3.003, 7.97, 10.83, 15.71])) report.Check($"mode {mode.Number}", mode.Hertz, reference, 0.015);
        report.Table("With a full reservoir (Hz)");
        foreach ((Mode mode, double reference) in full.Zip([2.721, 3.931, 4.661, 6.295, 7.63]))
            report.Check($"mode {mode.Number}, {mode.Kind.ToString().ToLowerInvariant()}", mode.Hertz, reference, 0.02);
        report.Check("wetted height (m)", full.Interfaces[0].Area, 91.75, 1e-9);
        report.Say($"  Largest residual {full.Max(mode => mode.Residual):0e+00}; count proved: {full.IsComplete}");

        dry.WriteVtu(report.File("dry-modes.vtu"));
        full.WriteVtu(report.File("wet-modes.vtu"));
        ModePicture.Save(report.File("dry-modes.png"), model, dry, wet: false, columns: 4, 300, 380);
        ModePicture.Save(report.File("wet-modes.png"), model, [.. full.Take(4)], wet: true, columns: 2, 640, 280);
    }
}
