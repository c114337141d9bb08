using FsiSolver.Analyses;
using FsiSolver.Elements;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Models;
using MathNet.Numerics.RootFinding;

namespace FsiSolver.Tests.Analyses;

public class SolidModeTests
{
    [Theory]
    [InlineData(PlaneModel.PlaneStress, 1, 0.01)]
    [InlineData(PlaneModel.PlaneStrain, 1 - 0.09, 0.01)]
    [InlineData(PlaneModel.PlaneStress, 1, 0.001)]
    public void A_cantilever_has_the_frequencies_and_effective_mass_of_beam_theory(PlaneModel plane, double softening, double depth)
    {
        var model = new CoupledModel();
        model.AddSolid(Mesh.FromBlocks(Block.Rectangle("beam", new(0, 0), new(1, depth), 200, 1)).All, Shapes.Steel, new() { Model = plane }).Fix("beam.left");
        ModalResult modes = model.Modes(3);
        modes.Select(mode => mode.RadiansPerSecond).ShouldBeNear(new[] { 1.875104, 4.694091, 7.854757 }.Select(root => root * root * depth * Math.Sqrt(210e9 / softening / 7800 / 12)), 0.003);
        modes[0].EffectiveMass.Y.ShouldBeNear(0.6131 * modes.SolidMass, 0.002);
    }

    [Fact]
    public void A_very_slender_free_beam_keeps_its_rigid_and_elastic_modes_apart()
    {
        var model = new CoupledModel();
        model.AddSolid(Mesh.FromBlocks(Block.Rectangle("beam", new(0, 0), new(1, 0.0005), 300, 1)).All, Shapes.Steel, new() { Model = PlaneModel.PlaneStress });
        model.Modes(5).Select(mode => mode.RadiansPerSecond).ShouldBeNear(new[] { 0, 0, 0, 4.730041, 7.853205 }.Select(root => root * root * 0.0005 * Math.Sqrt(210e9 / 7800 / 12)), 0.002);
    }

    [Theory]
    [InlineData(CellType.Hexahedron20)]
    [InlineData(CellType.Tetrahedron4)]
    [InlineData(CellType.Wedge6)]
    public void A_slanted_cube_between_sliding_walls_has_its_pressure_and_shear_modes(CellType type)
    {
        Vector3D ex = new Vector3D(1, 2, 2) / 3, ey = new Vector3D(2, 1, -2) / 3, ez = Vector3D.Cross(ex, ey);
        var model = new CoupledModel();
        model.AddSolid(Shapes.Unit(type, 6, p => p.X * ex + p.Y * ey + p.Z * ez).All, new Elastic(2.5, 0.25, 1)).FixNormal("skin");

        // With λ = μ = ρ = 1: shear waves (1,1,0) at π√2, then pressure waves (1,0,0) and shear waves (1,1,1) at π√3.
        model.Modes(8).Select(mode => mode.RadiansPerSecond / Math.PI).ShouldBeNear(new[] { 2, 2, 2, 3, 3, 3, 3, 3 }.Select(square => Math.Sqrt(square)), 0.002);
    }

    [Fact]
    public void A_rod_of_two_bonded_materials_has_its_closed_form()
    {
        Mesh rod = Mesh.FromBlocks(Block.Rectangle("steel", new(0, 0), new(1, 0.1), 20, 1), Block.Rectangle("nylon", new(1, 0), new(1.2, 0.1), 20, 1));
        var model = new CoupledModel();
        model.AddSolid(rod["steel"], new Elastic(200e9, 0, 8000)).Fix("steel.left").Fix("steel", Axes.Y);
        model.AddSolid(rod["nylon"], new Elastic(4e9, 0, 1000)).Fix("nylon", Axes.Y);
        model.Modes(1)[0].RadiansPerSecond.ShouldBeNear(Brent.FindRoot(w => Math.Tan(w / 5000) * Math.Tan(w * 0.2 / 2000) - 8000.0 * 5000 / (1000 * 2000), 100, 7850), 1e-7);
    }

    [Fact]
    public void A_point_mass_on_a_weightless_cantilever_has_two_modes_and_no_more()
    {
        Mesh beam = Mesh.FromBlocks(Block.Rectangle("beam", new(0, 0), new(1, 0.01), 50, 2)).WithPointGroup("tip", new(1, 0.005));
        var model = new CoupledModel();
        model.AddSolid(beam.All, new Elastic(1e9, 0, 0)).Fix("beam.left").AddMass("tip", 2);
        model.Modes(2).Select(mode => mode.RadiansPerSecond).ShouldBeNear([Math.Sqrt(3 * 1e9 * 1e-6 / 12 / 2), Math.Sqrt(1e9 * 0.01 / 2)], 0.005);
        Checks.Refused(() => model.Modes(3), "*no more than 2 modes*");
    }

    [Fact]
    public void Springs_on_a_face_of_quadratic_triangles_share_their_total_evenly()
    {
        Mesh block = Mesh.FromBlocks(Block.Box("block", default, new(2, 1, 0.5), Spacing.Graded(3, 4), 2, 1) with { CellType = CellType.Tetrahedron4 });
        var model = new CoupledModel();
        model.AddSolid(block.All, new Elastic(1e12, 0.3, 100)).AddSprings("block.bottom", new(0, 0, 4e4));
        ModalResult modes = model.Modes(6);
        modes.Count(mode => mode.Kind == ModeKind.Rigid).Should().Be(3);
        modes[5].RadiansPerSecond.ShouldBeNear(20, 1e-6);
        modes[5].EffectiveMass.Z.ShouldBeNear(100, 1e-6);
    }

    [Fact]
    public void Hinges_and_loose_pieces_add_their_own_rigid_modes()
    {
        Mesh mesh = Mesh.FromBlocks(
            Block.Rectangle("part", new(0, 0), new(1, 1), 2, 2) with { Bottom = "base" },
            Block.Rectangle("part", new(1, 1), new(2, 2), 2, 2),
            Block.Rectangle("part", new(5, 0), new(6, 1), 2, 2),
            Block.Rectangle("part", new(7, 0), new(8, 1), 2, 2),
            Block.Rectangle("part", new(9, 0), new(10, 1), 2, 2));
        var model = new CoupledModel();
        model.AddSolid(mesh.All, Shapes.Steel).Fix("base");
        foreach (bool verify in new[] { true, false })
            model.Modes(new ModalOptions { Count = 12, VerifyCount = verify }).Select(mode => mode.Hertz > 10).Should().Equal([.. new bool[10], true, true]);
    }
}
