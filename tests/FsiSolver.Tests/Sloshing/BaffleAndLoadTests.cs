using FsiSolver.Analyses;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.Sloshing;
using FsiSolver.TimeStepping;
using static FsiSolver.Samples.SloshingCases;

namespace FsiSolver.Tests.Sloshing;

public class BaffleAndLoadTests
{
    private static readonly SloshingTank Coarse = Tank(1, 0.5) with { Across = 12, Up = 5 };

    [Theory]
    [InlineData(0, 0, 5.54113, 7.85096, 9.61546, 0.2571)]
    [InlineData(0.5, 0.5, 5.43020, 7.84, 9.61508, 0.2469)]
    [InlineData(0.7, 0.7, 5.37361, 7.78, 9.60278, 0.2423)]
    [InlineData(0.7, 0.5, 5.14153, 7.716, 9.60021, 0.2220)]
    [InlineData(0.7, 0.2, 4.83469, 7.674, 9.58992, 0.1959)]
    [InlineData(0.75, 0.5, 4.99611, 7.600, 9.57774, 0.2101)]
    public void Wall_baffles_give_the_frequencies_of_mode_matching(double height, double opening, double first, double second, double third, double share)
    {
        SloshingTank tank = (height == 0 ? Tank(1, 1) : Tank(1, 1).WithWallBaffles(height, opening)) with { Across = 20, Up = 20 };
        ModalResult modes = tank.ToModel().Modes(3);
        modes.Select(mode => mode.RadiansPerSecond).ShouldBeNear([first, second, third], 0.004);
        modes[0].EffectiveMass.X.ShouldBeNear(1000 * share, 0.01);
        TankMass refined = (tank with { TipRefinement = 3 }).ToModel().Tank().Convective[0];
        (2 * Math.PI / refined.Period).ShouldBeNear(first, 5e-4);
        refined.Mass.ShouldBeNear(1000 * share, 0.002);
    }

    [Fact]
    public void An_upright_baffle_and_a_ring_have_their_frequencies()
    {
        SloshingTank tank = Tank(1, 0.5) with { Baffles = [Baffle.Upright(0, 0, 0.25)], Across = 20 };
        tank.ToModel().Modes(3).Select(mode => mode.RadiansPerSecond).ShouldBeNear([4.9782, 7.8363, 9.60], 0.004);
        (tank with { TipRefinement = 3 }).ToModel().Modes(1)[0].RadiansPerSecond.ShouldBeNear(4.9782, 5e-4);

        var round = new CoupledModel { IsAxisymmetric = true, Gravity = new(0, -9.81) };
        Mesh section = (Tank(1, 1) with { Baffles = [Baffle.Horizontal(0.7, 0, 0.5)], Across = 20, TipRefinement = 3 }).ToModel().Fluids[0].Region.Mesh.Transformed(p => p + new Vector3D(0.5, 0));
        round.AddFluid(section.All, new(1000)).FreeSurface("surface").Rigid("baffles");
        double[] found = [.. round.Modes(new ModalOptions { Count = 3, CircumferentialWaves = 1 }).Select(mode => mode.RadiansPerSecond)];
        found.ShouldBeNear([3.3652, 7.122, 9.12], 0.004);
        found[0].ShouldBeNear(3.3652, 5e-4);
    }

    [Theory]
    [InlineData(false, 0.002)]
    [InlineData(true, 0.03)]
    public void The_loads_are_the_rates_of_the_liquids_momentum(bool baffled, double tolerance)
    {
        const double Step = 0.01;
        SloshingTank tank = Tank(1, 0.5) with { Across = 20, Baffles = baffled ? [Baffle.Upright(0.1, 0, 0.2), Baffle.Horizontal(0.25, -0.5, -0.3)] : [] };
        Signal across = Signal.Of(t => 0.4 * Math.Pow(Math.Sin(4.5 * t), 3)), up = Signal.Of(t => 2 * Math.Pow(Math.Sin(3 * t), 3));
        using SloshingRun run = tank.Start(new() { Step = Step, Duration = 2.5, Horizontal = Shaking.Recorded(across), Vertical = Shaking.Recorded(up) });
        List<(Vector3D Moment, Vector3D Force, double Baffles)> rows = [];
        do
        {
            // Simpson's rule for ∫ x·ζ and ∫ ζ²/2, the first moments of the liquid.
            (double[] x, double[] z) = ([.. run.SurfaceX], [.. run.Elevation]);
            Vector3D At(int i) => new(x[i] * z[i], z[i] * z[i] / 2);
            Vector3D moment = Enumerable.Range(0, x.Length / 2).Select(c => (x[2 * c + 2] - x[2 * c]) / 6 * (At(2 * c) + 4 * At(2 * c + 1) + At(2 * c + 2))).Aggregate((a, b) => a + b);
            rows.Add((moment, new(run["total force x"], run["total force y"]), run["baffles force x"]));
        }
        while (run.Step());

        double largest = rows.Max(row => row.Force.Length);
        for (int i = 1; i < rows.Count - 1; i++)
        {
            Vector3D expected = -500 * new Vector3D(across.At(i * Step), up.At(i * Step)) - 1000 / (Step * Step) * (rows[i + 1].Moment - 2 * rows[i].Moment + rows[i - 1].Moment);
            (rows[i].Force - expected).Length.Should().BeLessThan(tolerance * largest);
        }

        rows.Exists(row => Math.Abs(row.Baffles) > 5).Should().Be(baffled);
    }

    [Fact]
    public void Small_loads_and_pressures_are_those_of_the_linear_model_in_any_units()
    {
        SloshingHistory Run(double length) => (Tank(length, 0.5 * length, 9.81 * length) with { Across = 16, Density = 1000 / Math.Pow(length, 3) }).WithWallBaffles(0.25 * length, 0.5 * length).Run(new()
        {
            Step = 0.005,
            Duration = 1,
            Horizontal = Shaking.Recorded(Signal.Sine(1e-4 * length, 0.7)),
            Probes = [SloshingProbe.Pressure("p", length * new Vector3D(0.4, -0.1))],
        });
        CoupledModel model = (Tank(1, 0.5) with { Across = 16 }).WithWallBaffles(0.25, 0.5).ToModel();
        string[] groups = ["walls", "floor", "baffles"];
        History linear = model.Transient(new()
        {
            Step = 0.005,
            Duration = 1,
            Loads = [Load.Ground(Vector3D.UnitX, Signal.Sine(1e-4, 0.7))],
            Probes = [Probe.Pressure("p", new(0.4, -0.1)), .. groups.Select(group => Probe.Moment($"{group} moment", model.Fluids[0], group, default, Vector3D.UnitZ))],
        });
        SloshingHistory metres = Run(1);
        foreach (string name in linear.Names) Matrices.LargestDifference([.. metres[name]], [.. linear[name]]).Should().BeLessThan(0.003 * linear.Peak(name), name);
        Run(1000).Peak("highest").ShouldBeNear(1000 * metres.Peak("highest"), 1e-8);
    }

    [Fact]
    public void Vertical_shaking_at_twice_the_first_frequency_grows_a_wave_at_Mathieus_rate()
    {
        double omega = Math.Sqrt(9.81 * Math.PI * Math.Tanh(Math.PI / 2)), period = 2 * Math.PI / omega;
        SloshingHistory history = Coarse.Run(new()
        {
            Step = period / 50,
            Duration = 20 * period,
            Vertical = Shaking.Recorded(Signal.Sine(0.2 * 9.81, omega / Math.PI)),
            InitialElevation = x => 1e-7 * double.SinPi(x),
        });
        Math.Log(history["highest"][1000] / history["highest"][750]).ShouldBeNear(0.2 * omega / 4 * 5 * period, 0.01);
    }

    [Fact]
    public void A_wave_that_leaves_the_model_stops_the_run_with_its_time_place_and_history()
    {
        WaveLimitException Stop(SloshingTank tank, double amplitude, double omega) => FluentActions.Invoking(() => tank.Run(Sway(amplitude, omega, 30, 0.5))).Should().Throw<WaveLimitException>().Which;
        WaveLimitException dry = Stop(Coarse with { Baffles = [Baffle.Upright(0.45, 0, 0.45)] }, 0.01, 5), steep = Stop(Coarse, 0.05, 5);
        dry.Message.Should().Match("At time * the surface reaches the level of a baffle, at x = *");
        dry.Position.Y.Should().BeInRange(-0.06, -0.0475);
        dry.History.Times[^1].Should().BeInRange(dry.Time - 0.0101, dry.Time);
        steep.Message.Should().Contain("overturn");
        steep.History.Peak("wall").Should().BeInRange(0.2, 1.5);
        FluentActions.Invoking(() => (Coarse with { Depth = 0.05 }).Run(new() { Step = 0.01, Duration = 20, Horizontal = Shaking.Recorded(Signal.Table([0, 10], [0, 2])) }))
            .Should().Throw<WaveLimitException>().WithMessage("*reaches the floor, at x = 0.5*");
    }

    [Fact]
    public void A_sweep_runs_each_layout_near_its_own_resonance_whatever_the_threads()
    {
        BaffleSweepOptions options = new() { Heights = [0.2, 0.47], Openings = [0.55, 0.6], Amplitude = 0.008, Start = SloshingStart.Impulsive, Run = new() { Step = 0.02, Duration = 6 } };
        IReadOnlyList<BaffleTrial> trials = Coarse.SweepBaffles(options);
        trials.Select(trial => (trial.Height, trial.Opening, trial.Stop is null)).Should().Equal((0.2, 0.55, true), (0.2, 0.6, true), (0.47, 0.55, false), (0.47, 0.6, false));
        trials[0].RadiansPerSecond.Should().BeLessThan(trials[1].RadiansPerSecond);
        trials[1].History["highest"].ToArray().Should().Equal(Coarse.WithWallBaffles(0.2, 0.6).Run(Sway(0.008, 0.999 * trials[1].RadiansPerSecond, 6, 0) with { Step = 0.02 })["highest"].ToArray());
        Coarse.SweepBaffles(options with { Threads = 1 }).Select(trial => trial.History.Peak("total moment")).Should().Equal(trials.Select(trial => trial.History.Peak("total moment")));
    }

    [Fact]
    public void Bad_tanks_are_refused_by_name()
    {
        SloshingOptions options = Sway(0.01, 5, 1, 0.5);
        foreach (Baffle outside in new[] { Baffle.Horizontal(0.6, 0, 0.2), Baffle.Horizontal(0.2, 0.3, 0.6), Baffle.Upright(0, 0.2, 0.5), Baffle.Upright(0.5, 0, 0.1), Baffle.Horizontal(double.NaN, 0, 0.1) })
            Checks.Refused(() => (Coarse with { Baffles = [Baffle.Upright(0, 0, 0.1), outside] }).Run(options), "Baffle 2, from*is not inside the liquid*");
        Checks.Refused(() => (Coarse with { Baffles = [Baffle.Horizontal(0.2, 0.1, 0.1)] }).Run(options), "Baffle 1*has no length*");
        Checks.Refused(() => Coarse.WithWallBaffles(0.2, 0).Run(options), "*seal off*");
        Checks.Refused(() => (Coarse with { Width = 0.8 }).Run(options), "The probe 'wall' at (0.5, 0, 0) is outside the tank*");
        Checks.Refused(() => (Coarse with { Depth = 0 }).Run(options), "The depth of the tank is 0*");
        Checks.Refused(() => Coarse.Run(options with { Duration = null }), "*no duration*");
        Checks.Refused(() => Coarse.Run(options with { Step = 0.2 }), "*step of 0.2 is above the stability limit*fewer columns*");
    }
}
