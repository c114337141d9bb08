using FsiSolver.Analyses;
using FsiSolver.Elements;
using FsiSolver.IO;
using FsiSolver.Meshes;
using FsiSolver.Models;

namespace FsiSolver.Samples;

/// <summary>
/// The vocal-fold replica of Hermant, Chouly, Silva and Luizard (2016): a half tube of latex, 10 mm in radius and 0.25 mm thick,
/// full of water that can leave by a slit in the floor. The paper prints ν = 0.49, but its converged tables belong to ν = 0.40.
/// </summary>
internal static class VocalFold
{
    private const double Radius = 0.010;
    private const double Thickness = 0.00025;

    /// <summary>The paper's mesh of the wall at a level of refinement, on a liquid that does not match it. A quadratic liquid needs no refining. A vent of 0 seals the tube.</summary>
    public static CoupledModel Model(double poissonRatio, int level, double vent = 0.002, int liquidOrder = 2, double youngsModulus = 1.8e6, double liquidDensity = 1000)
    {
        Mesh wall = Mesh.FromBlocks(
            Block.Mapped("latex", p => (Radius + Thickness * p.X) * Polar(Math.PI * p.Y), level, 126 * level) with { CellType = CellType.Triangle3, Bottom = "feet", Top = "feet" });
        var model = new CoupledModel();
        model.AddSolid(wall["latex"], new Elastic(youngsModulus, poissonRatio, 956)).Fix("feet");
        FluidPart water = model.AddFluid(HalfDisc(vent > 0 ? vent / 2 : 0.002, liquidOrder == 1 ? level : 1)["water"], new Fluid(liquidDensity), new() { Order = liquidOrder });
        if (vent > 0) water.ZeroPressure("vent");
        return model;
    }

    public static void Run(Report report)
    {
        CoupledModel model = Model(0.40, level: 4);
        ModalResult dry = model.DryModes(5), wet = model.Modes(6);
        report.Table("Dry, against the paper's table 2 (Hz)");
        foreach ((Mode mode, double reference) in dry.Zip([23.2509, 51.0968, 94.7945, 145.1815, 209.7391])) report.Check($"mode {mode.Number}", mode.Hertz, reference, 0.002);
        report.Table("Wet, against the paper's table 3 (Hz)");
        foreach ((Mode mode, double reference) in wet.Zip([5.3427, 13.2231, 27.4026, 46.0699, 66.117]))
            report.Check($"mode {mode.Number}, {100 * mode.Energy.FluidKinetic:F1} % of it in the water", mode.Hertz, reference, mode.Number < 5 ? 0.003 : 0.01);

        double[,] likeness = wet.Nco(dry);
        report.Say($"\nThe dry mode most like each wet one (NCO); the vent mode has no partner:");
        foreach (Mode mode in wet)
        {
            Mode partner = dry.MaxBy(other => likeness[mode.Number - 1, other.Number - 1])!;
            report.Say($"  wet {mode.Number}: dry {partner.Number} ({likeness[mode.Number - 1, partner.Number - 1]:F3})");
        }

        wet.WriteVtu(report.File("wet-modes.vtu"));
        ModePicture.Save(report.File("wet-modes.png"), model, wet, wet: true, columns: 3, 460, 310);
    }

    private static Vector3D Polar(double angle) => new(Math.Cos(angle), Math.Sin(angle));

    /// <summary>A box over the vent and three fans from it to the arc, graded towards the vent's edges, where the flow is singular.</summary>
    private static Mesh HalfDisc(double a, int level)
    {
        Block Fan(Vector3D from, Vector3D to, double start, double sweep, Spacing around) =>
            Block.Mapped("water", p => (1 - p.X) * (from + p.Y * (to - from)) + p.X * Radius * Polar(start + p.Y * sweep), Spacing.Graded(20 * level, 0.1 / a), around);
        return Mesh.FromBlocks(
            Block.Rectangle("water", new(-a, 0), new(a, a), 31 * level, 16 * level) with { Bottom = "vent" },
            Fan(new(a, 0), new(a, a), 0, Math.PI / 4, 16 * level),
            Fan(new(a, a), new(-a, a), Math.PI / 4, Math.PI / 2, 31 * level),
            Fan(new(-a, a), new(-a, 0), 3 * Math.PI / 4, Math.PI / 4, 16 * level));
    }
}
