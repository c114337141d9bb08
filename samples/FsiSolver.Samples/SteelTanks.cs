using FsiSolver.Analyses;
using FsiSolver.Elements;
using FsiSolver.IO;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.TimeStepping;

namespace FsiSolver.Samples;

/// <summary>
/// The tall and the broad steel tank of Haroun and Housner (1981), open and clamped. The frequencies are checked against an
/// independent Fourier model, and the masses and heights against the closed forms for a rigid cylinder.
/// </summary>
internal static class SteelTanks
{
    public const double Wall = 0.0254;

    public static readonly Elastic Steel = new(206.8e9, 0.3, 7840);

    public static readonly Fluid Water = new(1000);

    /// <summary>The section of a tank. The wall's cells shrink towards its base, where it bends.</summary>
    public static CoupledModel Section(double radius, double height, bool waves = false)
    {
        Mesh wall = Mesh.FromBlocks(Block.Rectangle("wall", new(radius - Wall / 2, 0), new(radius + Wall / 2, height), 1, Spacing.Graded(60, 10)));
        Mesh water = Mesh.FromBlocks(Block.Rectangle("water", new(0, 0), new(radius - Wall / 2, height), Spacing.Graded(24, 0.2), Spacing.Graded(30, waves ? 0.2 : 1)));
        var model = new CoupledModel { IsAxisymmetric = true, Gravity = new(0, -9.81) };
        model.AddSolid(wall["wall"], Steel).Fix("wall.bottom");
        FluidPart liquid = model.AddFluid(water["water"], Water);
        _ = waves ? liquid.FreeSurface("water.top") : liquid.ZeroPressure("water.top");
        return model;
    }

    /// <summary>A whole tank, with a shell for its wall. The water's mesh does not match it.</summary>
    public static CoupledModel Whole(double radius, double height, int around, int up, bool waves = false)
    {
        static Vector3D Polar(double turns) => new(double.CosPi(2 * turns), double.SinPi(2 * turns));
        Block Column(Func<Vector3D, Vector3D> map, Spacing across) =>
            Block.Mapped("water", p => radius * map(p) + height * p.Z * Vector3D.UnitZ, across, 5, Spacing.Graded(8, waves ? 0.1 : 1)) with { CellType = CellType.Hexahedron27, Top = "surface" };
        Mesh wall = Mesh.FromBlocks(Block.Mapped("wall", p => radius * Polar(p.X) + height * p.Y * Vector3D.UnitZ, around, Spacing.Graded(up, 8)) with { CellType = CellType.Quadrilateral9 });
        Mesh water = Mesh.FromBlocks(Enumerable.Range(0, 4)
            .Select(k => Column(p => (1 - p.X) * (0.4 * Polar(k / 4.0) + 0.4 * (2 * p.Y - 1) * Polar((k + 1) / 4.0)) + p.X * Polar((k + p.Y - 0.5) / 4), Spacing.Graded(3, 0.5)))
            .Append(Column(p => new(0.8 * p.X - 0.4, 0.8 * p.Y - 0.4), 5)));
        var model = new CoupledModel { Gravity = new(0, 0, -9.81) };
        model.AddShell(wall["wall"], Steel, Wall).Fix("wall.bottom");
        FluidPart liquid = model.AddFluid(water["water"], Water);
        _ = waves ? liquid.FreeSurface("surface") : liquid.ZeroPressure("surface");
        return model;
    }

    public static void Run(Report report)
    {
        ResponseSpectrum spectrum = ResponseSpectrum.FromRecord(report.Record ?? Earthquake.Synthetic(seed: 1981, peak: 3), 0.02);
        double tall = Study(report, "tall", 7.32, 21.96, [19.17, 11.36, 5.304, 15.52, 22.84, 6.790, 0.2500, 0.4254], [0.8418, 0.4388, 0.4715, 0.1515, 0.8204, 0.8218], spectrum);
        Study(report, "broad", 18.3, 12.2, [33.99, 9.849, 6.180, 11.25, 15.06, 6.384, 0.1451, 0.2688], [0.3961, 0.4002, 1.0625, 0.5739, 0.5546, 1.0769], spectrum);

        // Dozens of modes with more waves around the wall lie below the one that an earthquake excites.
        ModalResult modes = Whole(7.32, 21.96, 24, 12).Modes(new ModalOptions { Count = 16, AboveHertz = 5 });
        Mode[] swaying = [.. modes.OrderByDescending(mode => mode.EffectiveMass.X + mode.EffectiveMass.Y).Take(2)];
        report.Table("The tall tank as a shell, against its section (Hz)");
        report.Check("cos θ mode", swaying[0].Hertz, tall, 0.01);
        report.Check("its twin", swaying[1].Hertz, swaying[0].Hertz, 1e-6);
        modes.WriteVtu(report.File("tall-shell-modes.vtu"));
    }

    /// <summary>Returns the first frequency of the full tank.</summary>
    private static double Study(Report report, string name, double radius, double height, double[] hertz, double[] shares, ResponseSpectrum spectrum)
    {
        CoupledModel model = Section(radius, height);
        double[] fills = [.. Enumerable.Range(0, 11).Select(i => i / 10.0)];
        IReadOnlyList<FillLevel> levels = model.ModesByFill(fills.Select(fill => fill * height), new() { Count = 3, CircumferentialWaves = 1 });
        TankDesign tank = Section(radius, height, waves: true).Tank();

        report.Table($"The {name} tank (Hz)");
        report.Check("empty, cos θ", levels[0].Modes[0].Hertz, hertz[0], 0.01);
        report.Check("half full", levels[5].Modes[0].Hertz, hertz[1], 0.015);
        foreach (Mode mode in levels[^1].Modes) report.Check($"full, mode {mode.Number}", mode.Hertz, hertz[1 + mode.Number], 0.01 * mode.Number);
        report.Check("full, axisymmetric", model.Modes(1)[0].Hertz, hertz[5], 0.01);
        for (int n = 0; n < 2; n++) report.Check($"sloshing, mode {n + 1}", 1 / tank.Convective[n].Period, hertz[6 + n], 0.003);

        report.Table("Its design table, over the liquid's mass and depth");
        foreach ((string kind, TankMass mass, int first) in new[] { ("impulsive", tank.Impulsive, 0), ("convective", tank.Convective[0], 3) })
        {
            report.Check($"{kind} mass, at {mass.Period:F3} s", mass.Mass / tank.FluidMass, shares[first], 0.005);
            report.Check("  height", mass.Height / height, shares[first + 1], 0.005);
            report.Check("  height with the floor's pressure", mass.HeightWithFloor / height, shares[first + 2], 0.005);
        }

        TankResponse peak = tank.Respond(spectrum);
        report.Say($"  In the earthquake: base shear {peak.BaseShear / 1e6:F1} MN, moment {peak.Moment / 1e6:F0} MN m ({peak.MomentWithFloor / 1e6:F0} with the floor), waves {peak.WaveHeight:F2} m");
        foreach (string warning in peak.Warnings) report.Say($"  {warning}");
        report.Chart($"{name}-fill.png", "share of the height that is filled", "cos θ modes (Hz)", fills, [.. Enumerable.Range(0, 3).Select(i => ($"mode {i + 1}", levels.Select(level => level.Modes[i].Hertz).ToArray()))]);
        return levels[^1].Modes[0].Hertz;
    }
}
