using FsiSolver.Analyses;
using FsiSolver.Elements;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.Samples;
using FsiSolver.TimeStepping;

namespace FsiSolver.Tests.Analyses;

public class AxisymmetricTests
{
    [Theory]
    [InlineData(0, 3.831706)]
    [InlineData(1, 1.841184)]
    [InlineData(2, 3.054237)]
    [InlineData(5, 6.415616)]
    public void A_cylinder_of_liquid_sloshes_at_the_roots_of_the_Bessel_functions(int waves, double root)
    {
        var model = new CoupledModel { IsAxisymmetric = true, Gravity = new(0, -9.81) };
        FluidPart water = model.AddFluid(Mesh.FromBlocks(Block.Rectangle("water", default, new(1, 1), 16, Spacing.Graded(16, 0.2))).All, new Fluid(1000)).FreeSurface("water.top");
        ModalResult modes = model.Modes(new ModalOptions { Count = 1, CircumferentialWaves = waves });
        modes[0].RadiansPerSecond.ShouldBeNear(Math.Sqrt(9.81 * root * Math.Tanh(root)), 2e-5);
        modes.FluidMass.ShouldBeNear(1000 * Math.PI, 1e-12);
        modes[0].EffectiveMass.X.Should().BeApproximately(waves == 1 ? 0.4322 * modes.FluidMass : 0, 0.3);
        Vector3D rim = modes[0].Displacement(water).At(new(1, 1)).Vector;
        (rim.Z / rim.Y).Should().BeApproximately(-waves / (root * Math.Tanh(root)), 0.01);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 2)]
    [InlineData(2, 0)]
    public void A_free_ball_has_its_rigid_modes_and_one_frequency_for_each_number_of_waves(int waves, int rigid)
    {
        // The lowest spheroidal mode of Lamb (1882) has degree 2, and ωR/c_s = 2.640 for ν = ¼.
        Vector3D Corner(int k) => k switch { 0 => new(0, -0.5), 1 => new(0.4, -0.4), 2 => new(0.4, 0.4), _ => new(0, 0.5) };
        double[] angles = [-0.5, -0.25, 0.25, 0.5];
        Mesh ball = Mesh.FromBlocks(Enumerable.Range(0, 3)
            .Select(k => Block.Mapped("ball", p => (1 - p.X) * (Corner(k) + p.Y * (Corner(k + 1) - Corner(k))) + p.X * Shapes.Polar(Math.PI * (angles[k] + p.Y * (angles[k + 1] - angles[k]))), 4, 5))
            .Append(Block.Quadrilateral("ball", Corner(0), Corner(1), Corner(2), Corner(3), 5, 5)).Select(block => block with { CellType = CellType.Quadrilateral9 }));
        var model = new CoupledModel { IsAxisymmetric = true };
        model.AddSolid(ball.All, new Elastic(2.5, 0.25, 1));
        ModalResult modes = model.Modes(new ModalOptions { Count = rigid + 2, CircumferentialWaves = waves });
        modes.Count(mode => mode.Kind == ModeKind.Rigid).Should().Be(rigid);
        modes.Should().Contain(mode => Math.Abs(mode.RadiansPerSecond / 2.640 - 1) < 5e-4);
        modes.Take(rigid).Sum(mode => mode.EffectiveMass.X + mode.EffectiveMass.Y).Should().BeApproximately(rigid > 0 ? 4 * Math.PI / 3 : 0, 1e-3);
    }

    [Fact]
    public void The_tall_tank_has_its_modes_with_more_waves_and_its_hoop_stress()
    {
        CoupledModel tank = SteelTanks.Section(7.32, 21.96);
        Enumerable.Range(2, 3).Select(waves => tank.Modes(new ModalOptions { Count = 1, CircumferentialWaves = waves })[0].Hertz).ShouldBeNear([2.44, 1.41, 1.08], 0.03);
        StaticResult rest = tank.Static();
        double inner = 7.32 - SteelTanks.Wall / 2;
        rest.Read(Probe.Stress("hoop", new(7.32, 10), Vector3D.UnitZ, Vector3D.UnitZ)).ShouldBeNear(9810 * 11.96 * inner / SteelTanks.Wall, 1e-3);
        rest.Read(Probe.Force("weight", tank.Solids[0], "wall.bottom", -Vector3D.UnitY)).ShouldBeNear(9.81 * 7840 * 2 * Math.PI * 7.32 * SteelTanks.Wall * 21.96, 1e-7);
        rest.Interfaces[0].Area.ShouldBeNear(2 * Math.PI * inner * 21.96, 1e-12);
    }

    [Fact]
    public void A_solid_rod_under_pressure_has_a_uniform_stress_up_to_its_axis()
    {
        var model = new CoupledModel { IsAxisymmetric = true };
        SolidPart rod = model.AddSolid(Mesh.FromBlocks(Block.Rectangle("rod", default, new(1, 2), 3, 3) with { CellType = CellType.Triangle3 }).All, Shapes.Steel);
        rod.Fix("rod.bottom", Axes.Y);
        StressField stress = model.Static(new() { Loads = [Load.Pressure(rod, "rod.right", 5), Load.Force(rod, "rod.top", new(0, 7 * Math.PI))] }).Stress(rod);
        foreach (Matrix3D s in new[] { stress.At(new(0, 1)), stress.At(new(0.7, 0.3)) }) new[] { s.X.X, s.Y.Y, s.Z.Z }.ShouldBeNear([-5, 7, -5], 1e-9);
    }

    [Fact]
    public void A_tower_in_two_tied_halves_carries_its_shaken_mass_to_the_ground()
    {
        var model = new CoupledModel { IsAxisymmetric = true };
        SolidPart lower = model.AddSolid(Mesh.FromBlocks(Block.Rectangle("lower", new(0.9, 0), new(1, 20), 2, 20)).All, Shapes.Steel);
        SolidPart upper = model.AddSolid(Mesh.FromBlocks(Block.Rectangle("upper", new(0.9, 20), new(1, 40), 1, 15)).All, Shapes.Steel);
        model.Tie(lower, upper);
        lower.Fix("lower.bottom");
        HarmonicResult slow = model.Harmonic(new()
        {
            Hertz = [0.01],
            CircumferentialWaves = 1,
            Loads = [Load.Ground(Vector3D.UnitX)],
            Probes = [Probe.Force("shear", lower, "lower.bottom", Vector3D.UnitX), Probe.Moment("moment", lower, "lower.bottom", default, Vector3D.UnitZ), Probe.Displacement("top", new(1, 40), Vector3D.UnitX)],
        });
        double perLength = 7800 * Math.PI * 0.19;
        new[] { slow["shear"][0].Real, slow["moment"][0].Real }.ShouldBeNear([-40 * perLength, 800 * perLength], 1e-3);
        slow["top"][0].Real.ShouldBeNear(-perLength * Math.Pow(40, 4) / (8 * 210e9 * Math.PI / 4 * (1 - Math.Pow(0.9, 4))), 0.01);
    }

    [Fact]
    public void The_section_and_the_shell_of_a_tank_have_one_history()
    {
        History Shake(CoupledModel model, Vector3D top) => model.Transient(new()
        {
            Step = 0.01,
            Duration = 1,
            CircumferentialWaves = model.IsAxisymmetric ? 1 : 0,
            EnergyBalance = true,
            Damping = RayleighDamping.FromRatio(0.02, 5, 15),
            Loads = [Load.Ground(Vector3D.UnitX, Signal.Sine(1, 2))],
            Probes = [Probe.Displacement("top", top, Vector3D.UnitX), Probe.Force("shear", model.Parts.First(), "wall.bottom", Vector3D.UnitX), Probe.Elevation("wave", top with { X = 5 })],
        });
        (History section, History shell) = (Shake(SteelTanks.Section(7.32, 21.96, waves: true), new(7.32, 21.96)), Shake(SteelTanks.Whole(7.32, 21.96, 20, 10, waves: true), new(7.32, 0, 21.96)));
        foreach (string probe in section.Names) GeersError.Of(shell[probe], section[probe]).Comprehensive.Should().BeLessThan(0.03, probe);
        section.Energy.Value.Error.Should().BeLessThan(1e-8);
    }

    [Fact]
    public void What_is_no_body_of_revolution_is_refused_by_name()
    {
        Region Square(double left) => Mesh.FromBlocks(Block.Rectangle("disc", new(left, 0), new(1, 1), 2, 2)).All;
        CoupledModel Empty() => new() { IsAxisymmetric = true };
        Checks.Refused(() => Empty().AddSolid(Square(-0.1), Shapes.Steel), "Node * of 'disc' is at (-0.1,*cannot be negative*");
        Checks.Refused(() => Empty().AddSolid(Square(0), Shapes.Steel, new() { Model = PlaneModel.PlaneStress }), "*'disc' is given a plane model*");
        Checks.Refused(() => Empty().AddFluid(Square(0), new(1, 1), new() { Formulation = FluidFormulation.Displacement }), "*potential formulation*");
        Checks.Refused(() => Empty().AddShell(Square(0).Mesh["disc.top"], Shapes.Steel, 0.1), "*is a shell*");
        Checks.Refused(() => SteelTanks.Section(1, 1).Harmonic(new() { Hertz = [1], Loads = [Load.Ground(Vector3D.UnitX)] }), "*Use 1 wave for a load along x*");
        Checks.Refused(() => Dam.Model().Modes(new ModalOptions { Count = 1, CircumferentialWaves = 1 }), "*unless the model is axisymmetric*");
    }
}
