using FsiSolver.Analyses;
using FsiSolver.Elements;
using FsiSolver.Meshes;
using FsiSolver.Models;
using MathNet.Numerics.RootFinding;

namespace FsiSolver.Tests.Analyses;

/// <summary>Fluids in rigid containers, against closed forms.</summary>
public class FluidModeTests
{
    [Fact]
    public void A_closed_cavity_has_every_acoustic_mode_and_no_other()
    {
        var model = new CoupledModel();
        model.AddFluid(Mesh.FromBlocks(Block.Rectangle("water", new(0, 0), new(20, 8), 20, 8)).All, new Fluid(1000, 1500));
        ModalResult modes = model.Modes(15);
        modes.Hertz().ShouldBeNear(Lattice((l, m) => 750 * double.Hypot(l / 20.0, m / 8.0)).Take(15), 0.001);
        modes.Should().OnlyContain(mode => mode.Kind == ModeKind.Acoustic);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1500.0)]
    public void A_square_tank_sloshes_with_its_convective_mass(double? soundSpeed)
    {
        ModalResult modes = Tank(Mesh.FromBlocks(Block.Rectangle("water", new(0, 0), new(1, 1), 20, 20) with { Top = "lid" }), soundSpeed).Modes(4);
        modes.Hertz().ShouldBeNear([0.8819, 1.2495, 1.5303, 1.7671], 0.001);
        modes.Should().OnlyContain(mode => mode.Kind == ModeKind.Sloshing);
        modes[0].EffectiveMass.X.ShouldBeNear(1000 * 8 * Math.Tanh(Math.PI) / Math.Pow(Math.PI, 3), 1e-4);
    }

    [Fact]
    public void The_first_acoustic_mode_of_a_tank_lies_above_all_its_sloshing()
    {
        CoupledModel tank = Tank(Mesh.FromBlocks(Block.Rectangle("water", new(0, 0), new(1, 1), 20, 20) with { Top = "lid" }), 1500);
        ModalResult all = tank.Modes(41);
        all[39].Kind.Should().Be(ModeKind.Sloshing);
        foreach (Mode mode in new[] { all[40], tank.Modes(new ModalOptions { Count = 1, AboveHertz = 50 })[0] })
        {
            mode.Hertz.ShouldBeNear(375, 0.001);
            mode.Kind.Should().Be(ModeKind.Acoustic);
        }
    }

    [Fact]
    public void A_cubic_tank_has_its_double_modes_double() =>
        Tank(Mesh.FromBlocks(Block.Box("water", default, new(1, 1, 1), 8, 8, Spacing.Graded(8, 0.15)) with { Top = "lid" }), 1500).Modes(7).Hertz()
            .ShouldBeNear([0.8819, 0.8819, 1.0506, 1.2495, 1.2495, 1.3212, 1.3212], 0.001);

    [Fact]
    public void A_cylindrical_tank_has_its_double_modes_double() =>
        Tank(Mesh.FromBlocks(Shapes.Disc("water", 1, 10, CellType.Hexahedron27, Spacing.Graded(9, 0.1), 0, 2)), 1500).Modes(16).Hertz()
            .ShouldBeNear([0.6760, 0.6760, 0.8712, 0.8712, 0.9758, 1.0217, 1.0217, 1.1495, 1.1495, 1.1510, 1.1510, 1.2626, 1.2626, 1.2909, 1.2909, 1.3203], 0.001);

    [Fact]
    public void Separate_cavities_each_lose_their_own_constant()
    {
        var model = new CoupledModel();
        Mesh pipes = Mesh.FromBlocks(
            Block.Rectangle("air", new(0, 0), new(1, 0.1), 20, 1),
            Block.Rectangle("air", new(0, 1), new(1.5, 1.1), 20, 1),
            Block.Rectangle("air", new(0, 2), new(1, 2.1), 20, 1) with { Right = "mouth" });
        model.AddFluid(pipes.All, new Fluid(1.2, 300)).ZeroPressure("mouth");
        model.Modes(5).Hertz().ShouldBeNear([75, 100, 150, 200, 225], 1e-5);
    }

    [Fact]
    public void Two_fluids_in_one_pipe_pass_sound_between_them()
    {
        Mesh pipe = Mesh.FromBlocks(Block.Rectangle("water", new(0, 0), new(1, 0.1), 20, 1), Block.Rectangle("oil", new(1, 0), new(1.7, 0.1), 20, 1));
        var model = new CoupledModel();
        model.AddFluid(pipe["water"], new Fluid(1000, 1500));
        model.AddFluid(pipe["oil"], new Fluid(700, 1100)).ZeroPressure("oil.right");

        // tan(k₁L₁)·tan(k₂L₂) = ρ₁c₁/(ρ₂c₂).
        model.Modes(1)[0].RadiansPerSecond.ShouldBeNear(Brent.FindRoot(w => Math.Tan(w / 1500) * Math.Tan(w * 0.7 / 1100) - 1.5e6 / 7.7e5, 100, 2300), 1e-7);
    }

    private static IEnumerable<double> Lattice(Func<int, int, double> value) => (from l in Enumerable.Range(0, 12) from m in Enumerable.Range(0, 12) select value(l, m)).Order().Skip(1);

    private static CoupledModel Tank(Mesh mesh, double? soundSpeed)
    {
        var model = new CoupledModel { Gravity = mesh.Dimension == 2 ? new(0, -9.81) : new(0, 0, -9.81) };
        model.AddFluid(mesh.All, new Fluid(1000, soundSpeed)).FreeSurface("lid");
        return model;
    }
}
