using FsiSolver.Analyses;
using FsiSolver.Coupling;
using FsiSolver.Elements;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.Samples;
using FsiSolver.TimeStepping;

namespace FsiSolver.Tests.Analyses;

/// <summary>Runs in time against closed forms.</summary>
public class TransientTests
{
    public static TheoryData<FluidFormulation> Formulations => [FluidFormulation.Potential, FluidFormulation.Displacement];

    [Theory]
    [MemberData(nameof(Formulations))]
    public void A_rigid_dam_has_the_pressure_of_Chopra(FluidFormulation formulation)
    {
        double[] exact = RigidDam.Chopra();
        new[] { exact.Max(Math.Abs), exact[75], exact[125] }.ShouldBeNear([61860, -49560, 52550], 0.001);
        History history = RigidDam.Shake(RigidDam.Model(formulation, 5));
        history.Peak("wall").ShouldBeNear(61860, 0.01);
        history["wall"][75].Should().BeApproximately(-49560, 2500);
        history["wall"][125].Should().BeApproximately(52550, 2500);
        GeersError.Of(RigidDam.Shake(RigidDam.Model(formulation, 10))["wall"], exact).Comprehensive.Should().BeLessThan(0.04);
    }

    [Theory]
    [InlineData(FluidFormulation.Potential, FrameRule.Mortar)]
    [InlineData(FluidFormulation.Displacement, FrameRule.Mortar)]
    [InlineData(FluidFormulation.Displacement, FrameRule.ZeroMoment)]
    [InlineData(FluidFormulation.Displacement, FrameRule.StructureTrace)]
    public void A_piston_on_an_endless_column_has_its_closed_form(FluidFormulation formulation, FrameRule frame)
    {
        CoupledModel model = Piston.Model(formulation, frame);
        History history = model.Transient(Piston.Options(model, 0.01));
        foreach ((int seconds, double millimetres) in new[] { (1, 2.0557), (2, 5.1706), (5, -3.0128), (10, 2.2996) }) (1000 * history["piston"][100 * seconds]).Should().BeApproximately(millimetres, 0.002);
        GeersError.Of(history["piston"], [.. history.Times.ToArray().Select(Piston.Exact)]).Comprehensive.Should().BeInRange(6.9e-6 / 1.5, 6.9e-6 * 1.5);
    }

    [Theory]
    [InlineData(0.5, 10.49, 0.03, 0.03)]
    [InlineData(1, 116.5, 0.01, 0.02)]
    [InlineData(1.4, 57.95, 0.05, 0.06)]
    public void A_swaying_tank_has_the_waves_of_the_series(double hertz, double millimetres, double peakTolerance, double errorLimit)
    {
        double omega = 2 * Math.PI * hertz;
        double Series(double t) => Enumerable.Range(0, 400).Select(j => (2 * j + 1) * Math.PI).Sum(k => Math.Sqrt(9.81 * k * Math.Tanh(k)) is var own
            ? 4 * own * own / (9.81 * k * k) * 0.01 * omega * omega * (Math.Sin(omega * t) - omega / own * Math.Sin(own * t)) / (own * own - omega * omega)
            : 0);
        foreach ((FluidFormulation formulation, double? speed) in new (FluidFormulation, double?)[] { (FluidFormulation.Displacement, 1500), (FluidFormulation.Potential, 1500), (FluidFormulation.Potential, null) })
        {
            var model = new CoupledModel { Gravity = new(0, -9.81) };
            model.AddFluid(Mesh.FromBlocks(Block.Rectangle("water", new(0, 0), new(1, 1), 20, 20)).All, new Fluid(1000, speed), new() { Formulation = formulation }).FreeSurface("water.top");
            History history = model.Transient(new()
            {
                Step = 0.01,
                Duration = 10,
                Loads = [Load.Ground(Vector3D.UnitX, Signal.Sine(-0.01 * omega * omega, hertz))],
                Probes = [Probe.Elevation("wall", new(1, 1)), Probe.Pressure("surface", new(0.9, 1)), Probe.Elevation("near", new(0.9, 1))],
            });
            double[] exact = [.. history.Times.ToArray().Select(Series)], miss = [.. exact.Zip(history["wall"].ToArray(), (a, b) => a - b)];
            (1000 * history.Peak("wall")).ShouldBeNear(millimetres, peakTolerance, $"{formulation}");
            Math.Sqrt(Matrices.Dot(miss, miss) / Matrices.Dot(exact, exact)).Should().BeLessThan(errorLimit, $"{formulation}");
            history.Peak("surface").ShouldBeNear(9810 * history.Peak("near"), 0.06);
        }
    }

    [Theory]
    [InlineData(FluidFormulation.Potential, false)]
    [InlineData(FluidFormulation.Potential, true)]
    [InlineData(FluidFormulation.Displacement, false)]
    public void A_shock_wave_throws_a_plate_as_the_closed_form_says(FluidFormulation formulation, bool staggered)
    {
        CoupledModel model = FloatingPlate.Model(new() { Formulation = formulation }, 200);
        int substeps = staggered ? 8 : 1;
        History history = model.Transient(FloatingPlate.Shock(model) with { Step = FloatingPlate.Step / substeps, Staggered = staggered ? new() : null, EnergyBalance = true });
        history.Peak("v").ShouldBeNear(0.7645, 0.02);
        foreach ((int ms, double velocity) in new[] { (1, 0.4034), (2, 0.1478), (4, 0.0198) }) history["v"][100 * ms * substeps].Should().BeApproximately(velocity, 0.005);
        history["rise"][^1].ShouldBeNear(0.9856e-3, 0.01);

        // The wave brings P₀²τ/(2ρc) per area, and all of it leaves again.
        EnergyBalance energy = history.Energy.Value;
        energy.Initial.ShouldBeNear(0.5 * 0.71e6 * 0.71e6 * 0.996e-3 / (2 * 989 * 1451), 0.04);
        (energy.Kinetic + energy.Potential).Should().BeLessThan(0.01 * energy.Initial);
        energy.Error.Should().BeLessThan(staggered ? 0.05 : 1e-10);
    }

    [Fact]
    public void Cavitation_starts_just_under_the_plate_and_no_pressure_falls_below_vacuum()
    {
        CoupledModel model = FloatingPlate.Model(new() { Formulation = FluidFormulation.Displacement, LumpedMass = true });
        using TransientRun run = model.StartTransient(FloatingPlate.Shock(model) with { FluidDamping = 1e-5, Cavitation = FloatingPlate.Vacuum, Probes = [Probe.Pressure("p", new(0.25, -1))] });
        while (run.CavitationOnset is null) run.Step();
        run.Cavities.Average(cavity => -cavity.Y).Should().BeApproximately(0.13, 0.04);
        run.Finish()["p"].ToArray().Min().ShouldBeNear(-0.101e6 - 9.81 * (144.7 + 989), 1e-9);
    }

    [Theory]
    [InlineData(1, 400)]
    [InlineData(2, 200)]
    public void The_staggered_scheme_cavitates_as_the_converged_solution_does(int order, int cells)
    {
        CoupledModel model = FloatingPlate.Model(new() { Order = order }, cells);
        History history = model.Transient(FloatingPlate.Shock(model) with { Step = 1e-6, Staggered = new(), Cavitation = FloatingPlate.Vacuum });
        foreach ((int ms, double velocity) in new[] { (1, 0.542), (2, 0.369), (4, 0.145), (6, -0.003), (8, -0.106), (10, -0.169) }) history["v"][1000 * ms].Should().BeApproximately(velocity, 0.02);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_piston_that_starts_with_a_velocity_shares_its_momentum_with_an_incompressible_column(bool partitioned)
    {
        var model = new CoupledModel();
        StructurePart piston = model.AddSolid(Mesh.FromBlocks(Block.Rectangle("piston", new(-1, 0), new(0, 1), 1, 1)).All, new Elastic(1e13, 0, 1000), new() { Order = 1 })
            .Fix("piston", Axes.Y).AddSprings("piston", new(4000, 0));
        model.AddFluid(Mesh.FromBlocks(Block.Rectangle("water", new(0, 0), new(3, 1), 3, 2)).All, new Fluid(1000)).ZeroPressure("water.right");
        History history = model.Transient(new()
        {
            Step = 0.01,
            Duration = 3,
            Partitioned = partitioned,
            Loads = [Load.Ground(Vector3D.UnitX)],
            Initial = [new(piston) { Velocity = _ => new(2, 0), Displacement = _ => new(0.3, 0) }],
            Probes = [Probe.Displacement("u", new(-0.5, 0.5), Vector3D.UnitX), Probe.Displacement("water", new(2, 0.5), Vector3D.UnitX)],
        });

        // ω = 1, the velocity falls to a quarter, and the steady acceleration of the ground moves the rest position to −1.
        history["u"][^1].ShouldBeNear(-1 + 1.3 * Math.Cos(3) + 0.5 * Math.Sin(3), 1e-4);
        history["water"][^1].ShouldBeNear(history["u"][^1] - 0.3, 1e-5);
    }

    [Fact]
    public void A_shaken_support_gives_the_total_motion_of_a_shaken_ground()
    {
        CoupledModel model = Dam.Model(order: 1);
        static double Ground(double t) => 0.01 * Math.Pow(Math.Sin(9 * t), 4);
        static double Acceleration(double t) => 0.81 * (12 * Math.Pow(Math.Sin(9 * t) * Math.Cos(9 * t), 2) - 4 * Math.Pow(Math.Sin(9 * t), 4));
        double[] Crest(Load load, double step) =>
            [.. model.Transient(new() { Step = step, Duration = 1, Dry = true, TotalMotion = true, Loads = [load], Probes = [Probe.Displacement("crest", new(0, 103), Vector3D.UnitX)] })["crest"]];
        double Difference(double step) =>
            Matrices.LargestDifference(Crest(Load.Motion(model.Solids[0], "base", Vector3D.UnitX, Signal.Of(Ground)), step), Crest(Load.Ground(Vector3D.UnitX, Signal.Of(Acceleration)), step));
        Difference(0.001).Should().BeLessThan(Math.Min(1e-4, Difference(0.002) / 3.5));
    }

    [Fact]
    public void The_callers_loop_can_feed_a_load_back()
    {
        var model = new CoupledModel();
        StructurePart block = model.AddSolid(Shapes.Unit(CellType.Quadrilateral4, 1).All, new Elastic(1e9, 0, 1)).Fix("body", Axes.Y);
        double force = 0;
        using TransientRun run = model.StartTransient(new()
        {
            Step = 1e-3,
            Duration = 1,
            Initial = [new(block) { Velocity = _ => Vector3D.UnitX }],
            Loads = [Load.Force(block, "body", Vector3D.UnitX, Signal.Of(_ => force))],
            Probes = [Probe.Velocity("v", new(0.5, 0.5), Vector3D.UnitX)],
        });
        do force = -2 * run["v"];
        while (run.Step());
        run.Steps.Should().Be(1000);
        run.Velocity(block).At(default).Vector.X.ShouldBeNear(Math.Exp(-2), 0.01);
    }

    [Fact]
    public void Envelopes_hold_the_extremes_of_the_total_stress()
    {
        CoupledModel model = Dam.Model();
        var node = new Vector3D(70, 0);
        using TransientRun run = model.StartTransient(Dam.Shaking(Signal.Sine(3, 2)) with
        {
            Duration = 0.6,
            TotalStresses = true,
            StressEnvelopes = true,
            Probes = [Probe.Stress("yy", node, Vector3D.UnitY, Vector3D.UnitY)],
        });
        run["yy"].ShouldBeNear(model.Static().Stress(model.Solids[0]).At(node).Y.Y, 1e-9);
        List<double> least = [];
        do least.Add(run.Stress(model.Solids[0]).Least.At(node).Scalar);
        while (run.Step());
        run["yy"].ShouldBeNear(run.Stress(model.Solids[0]).At(node).Y.Y, 1e-9);
        run.Envelope(model.Solids[0]).Least.At(node).Scalar.ShouldBeNear(least.Min(), 1e-9);
    }
}
