using FsiSolver.Analyses;
using FsiSolver.IO;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.TimeStepping;

namespace FsiSolver.Samples;

/// <summary>
/// The Koyna gravity dam on a fixed base, in plane stress, with the materials of Ross (2006). The reservoir is meshed on its own,
/// and its waterline cuts a facet of the dam. The reference frequencies come from an independent finite-element model.
/// </summary>
internal static class Dam
{
    public static CoupledModel Model(FluidFormulation formulation = default, int order = 2, int refinement = 1, bool endless = false)
    {
        Mesh section = Mesh.FromBlocks(
            Block.Quadrilateral("dam", new(0, 0), new(70, 0), new(19.25, 66.5), new(0, 66.5), 8 * refinement, 13 * refinement) with { Bottom = "base" },
            Block.Quadrilateral("dam", new(0, 66.5), new(19.25, 66.5), new(14.8, 103), new(0, 103), 8 * refinement, 7 * refinement));
        Mesh reservoir = Mesh.FromBlocks(Block.Rectangle("reservoir", new(-275.25, 0), new(0, 91.75), Spacing.Graded(36 * refinement, 0.5), 18 * refinement));

        var model = new CoupledModel { Gravity = new(0, -9.81) };
        model.AddSolid(section["dam"], new Elastic(31.46e9, 0.2, 2690), new() { Model = PlaneModel.PlaneStress, Order = order }).Fix("base");
        FluidPart water = model.AddFluid(reservoir["reservoir"], new Fluid(1019, soundSpeed: 1439), new() { Formulation = formulation }).ZeroPressure("reservoir.top");
        if (endless) water.Absorbing("reservoir.left");
        return model;
    }

    public static TransientOptions Shaking(Signal record) => new()
    {
        Step = 0.005,
        Duration = Math.Min(8, record.Duration ?? 8),
        Loads = [Load.Ground(Vector3D.UnitX, record)],
        Damping = RayleighDamping.FromRatio(0.05, 3, 15),
        Probes = [Probe.Displacement("crest", new(0, 103), Vector3D.UnitX), Probe.Pressure("heel", new(0, 0))],
    };

    public static void Run(Report report)
    {
        Modes(report);
        Respond(report, report.Record ?? Earthquake.Synthetic(seed: 1967, peak: 3));
        RigidDam.Run(report);
    }

    private static void Modes(Report report)
    {
        CoupledModel model = Model();
        ModalResult dry = model.DryModes(4), full = model.Modes(5);
        report.Table("Koyna dam, dry (Hz)");
        foreach ((Mode mode, double reference) in dry.Zip([3.003, 7.97, 10.83, 15.71])) report.Check($"mode {mode.Number}", mode.Hertz, reference, 0.015);
        report.Table("With a full reservoir (Hz)");
        foreach ((Mode mode, double reference) in full.Zip([2.721, 3.931, 4.661, 6.295, 7.63]))
            report.Check($"mode {mode.Number}, {mode.Kind.ToString().ToLowerInvariant()}", mode.Hertz, reference, 0.02);
        report.Check("wetted height (m)", full.Interfaces[0].Area, 91.75, 1e-6);
        report.Say($"  Largest residual {full.Max(mode => mode.Residual):0e+00}; count proved: {full.IsComplete}");

        dry.WriteVtu(report.File("dry-modes.vtu"));
        full.WriteVtu(report.File("wet-modes.vtu"));
        ModePicture.Save(report.File("dry-modes.png"), model, dry, wet: false, columns: 4, 300, 380);
        ModePicture.Save(report.File("wet-modes.png"), model, [.. full.Take(4)], wet: true, columns: 2, 640, 280);
    }

    /// <summary>No closed form exists, so the two formulations, which share neither unknowns nor coupling, check each other.</summary>
    private static void Respond(Report report, Signal record)
    {
        CoupledModel model = Model(endless: true);
        using TransientRun run = model.StartTransient(Shaking(record) with { TotalStresses = true, StressEnvelopes = true, EnergyBalance = true });
        History potential = run.Finish(), displacement = Model(FluidFormulation.Displacement, endless: true).Transient(Shaking(record) with { Partitioned = true });

        report.Table("Earthquake: displacement against potential");
        report.Check("peak crest displacement (mm)", 1000 * displacement.Peak("crest"), 1000 * potential.Peak("crest"), 0.02);
        report.Check("peak pressure at the heel (kPa)", displacement.Peak("heel") / 1000, potential.Peak("heel") / 1000, 0.03);
        report.CheckBelow("Geers error of the crest's history", GeersError.Of(displacement["crest"], potential["crest"]).Comprehensive, 0.11);
        report.CheckBelow("error of the energy balance", run.Energy!.Value.Error, 1e-9);
        report.Check("thrust on the base at rest (MN/m)", model.Static().Read(Probe.Force("thrust", model.Solids[0], "base", Vector3D.UnitX)) / 1e6, 0.5 * 1019 * 9.81 * 91.75 * 91.75 / 1e6, 1e-6);
        report.Say($"  Most tension at the downstream kink, with the stress at rest: {run.Envelope(model.Solids[0]).Greatest.At(new(19.25, 66.5)).Scalar / 1e6:F2} MPa");

        potential.WriteCsv(report.File("history.csv"));
        run.WriteVtu(report.File("envelopes.vtu"));
        report.Chart("crest.png", "time (s)", "crest displacement (m)", potential.Times, ("potential", [.. potential["crest"]]), ("displacement, partitioned", [.. displacement["crest"]]));
    }
}
