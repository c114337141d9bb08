using FsiSolver.Analyses;
using FsiSolver.Elements;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.Samples;
using FsiSolver.Solids;

namespace FsiSolver.Tests.Analyses;

public class StaticTests
{
    [Theory]
    [InlineData(CellType.Triangle3)]
    [InlineData(CellType.Tetrahedron4)]
    public void A_column_under_its_weight_and_layered_fluids_has_its_exact_stress(CellType type)
    {
        int dimension = Shapes.Dimension(type);
        Vector3D up = Vector3D.Unit(dimension - 1);
        Block Layer(string name, double from, double height, int cells) =>
            Block.Mapped(name, p => p + (from + (height - 1) * Vector3D.Dot(p, up)) * up, [.. Enumerable.Repeat<Spacing>(cells, dimension)]) with { CellType = type };
        Mesh fluids = Mesh.FromBlocks(Layer("water", 2, 3, 2), Layer("oil", 5, 1, 2));
        var model = new CoupledModel { Gravity = -10 * up };
        SolidPart column = model.AddSolid(Mesh.FromBlocks(Layer("column", 0, 2, 3)).All, new Elastic(1e9, 0, 2000));
        column.Fix("column.bottom");
        model.AddFluid(fluids["water"], new Fluid(1000));
        model.AddFluid(fluids["oil"], new Fluid(800)).Pressurize(500);
        StaticResult rest = model.Static();

        const double Top = 500 + 8000 + 30000;
        Vector3D point = new Vector3D(0.3, 0.3, 0.3 * (dimension - 2));
        Vector3D.Dot(up, rest.Stress(column).At(point) * up).ShouldBeNear(-Top - 20000 * 1.7, 1e-10);
        rest.Read(Probe.Stress("s", point, up, up)).ShouldBeNear(-Top - 20000 * 1.7, 1e-10);
        rest.Stress(column).Least.At(default).Scalar.ShouldBeNear(-Top - 40000, 1e-7);
        rest.Read(Probe.Force("base", column, "column.bottom", up)).ShouldBeNear(-Top - 40000, 1e-11);
        rest.Read(Probe.Pressure("p", 2 * up)).ShouldBeNear(Top, 1e-13);
        Vector3D.Dot(up, rest.Displacement(column).At(2 * up).Vector).ShouldBeNear(-(2 * Top + 40000) / 1e9, 1e-10);
    }

    [Fact]
    public void Stresses_in_a_thick_pipe_converge_to_those_of_Lame_at_second_order()
    {
        double Error(int cells)
        {
            var model = new CoupledModel();
            SolidPart pipe = model.AddSolid(Mesh.FromBlocks(Block.Mapped("pipe", p => (1 + p.X) * Shapes.Polar(Math.PI / 2 * p.Y), cells, cells) with { CellType = CellType.Quadrilateral9 }).All, Shapes.Steel);
            pipe.Fix("pipe.bottom", Axes.Y).Fix("pipe.top", Axes.X);
            Matrix3D stress = model.Static(new() { Loads = [Load.Pressure(pipe, "pipe.left", 3)] }).Stress(pipe).At(new(1, 0));
            return Math.Abs(stress.X.X + 3) + Math.Abs(stress.Y.Y - 5) + Math.Abs(stress.Z.Z - 0.6);
        }

        Math.Log2(Error(16) / Error(32)).Should().BeApproximately(2, 0.15);
    }

    [Fact]
    public void Principal_stresses_are_the_extreme_eigenvalues()
    {
        Vector3D a = new Vector3D(1, 2, 2) / 3, b = new Vector3D(2, 1, -2) / 3, c = Vector3D.Cross(a, b);
        (double least, double greatest) = StressRecovery.Principal(7 * Matrix3D.Outer(a, a) - 2 * Matrix3D.Outer(b, b) + Matrix3D.Outer(c, c));
        new[] { least, greatest }.ShouldBeNear([-2, 7], 1e-13);
    }

    [Fact]
    public void The_base_of_Koyna_carries_the_thrust_and_moment_of_its_reservoir_and_a_settlement_moves_it_whole()
    {
        CoupledModel model = Dam.Model();
        StaticResult wet = model.Static(), dry = model.Static(new() { Dry = true });
        Probe moment = Probe.Moment("m", model.Solids[0], "base", default, Vector3D.UnitZ);
        (wet.Read(moment) - dry.Read(moment)).ShouldBeNear(-1019 * 9.81 * Math.Pow(91.75, 3) / 6, 1e-9);
        wet.Read(Probe.Moment("m", model.Fluids[0], "reservoir.right", default, Vector3D.UnitZ)).ShouldBeNear(-1019 * 9.81 * Math.Pow(91.75, 3) / 6, 1e-9);

        Probe crest = Probe.Displacement("c", new(0, 103), Vector3D.UnitY);
        (model.Static(new() { Loads = [Load.Motion(model.Solids[0], "base", new(0, -0.1))] }).Read(crest) - wet.Read(crest)).ShouldBeNear(-0.1, 1e-9);
    }

    [Theory]
    [InlineData(true, 2)]
    [InlineData(false, 2)]
    [InlineData(true, -0.5)]
    public void Pressure_stiffens_a_ring_by_its_share_of_the_buckling_load(bool beams, double share)
    {
        const double Thickness = 0.01, Buckling = 3 * 1e9 * Thickness * Thickness * Thickness / 12;
        double inner = beams ? 1 : 1 - Thickness / 2;
        CoupledModel Ring(double pressure)
        {
            var model = new CoupledModel();
            Mesh mesh = Mesh.FromBlocks(beams
                ? Block.Mapped("ring", p => Shapes.Polar(Math.PI / 2 * p.X), 60) with { Left = "start", Right = "end" }
                : Block.Mapped("ring", p => (inner + Thickness * p.X) * Shapes.Polar(Math.PI / 2 * p.Y), 1, 120) with { CellType = CellType.Quadrilateral9, Bottom = "start", Top = "end" });
            StructurePart ring = beams ? model.AddShell(mesh.All, new Elastic(1e9, 0, 1000), Thickness) : model.AddSolid(mesh.All, new Elastic(1e9, 0, 1000));
            ring.Fix("start", Axes.Y | Axes.RotationZ).Fix("end", Axes.X | Axes.RotationZ);
            Mesh gas = Mesh.FromBlocks(Block.Mapped("gas", p => inner * (0.5 + 0.5 * p.X) * Shapes.Polar(Math.PI / 2 * p.Y), 2, 60) with { CellType = beams ? CellType.Quadrilateral4 : CellType.Quadrilateral9 });
            model.AddFluid(gas.All, new Fluid(1e-6)).ZeroPressure("gas.left").Pressurize(pressure);
            return model;
        }

        // The oval mode: ω² = (36/5)·EI/(m·R⁴)·(1 + p·R³/(3·EI)).
        var options = new ModalOptions { Count = 1, Prestress = true };
        Math.Pow(Ring(share * Buckling).Modes(options)[0].RadiansPerSecond, 2).ShouldBeNear(7.2 * Buckling / 3 / 10 * (1 + share), 0.006);
        Checks.Refused(() => Ring(-1.05 * Buckling).Modes(options), "*buckles*");
    }

    [Fact]
    public void A_structure_that_is_free_or_unloaded_is_refused()
    {
        var model = new CoupledModel();
        model.AddSolid(Shapes.Unit(CellType.Triangle3, 2).WithPointGroup("pin", default).All, Shapes.Steel).Fix("pin");
        Checks.Refused(() => model.Static(), "*Give it gravity*");
        model.Gravity = new(0, -9.81);
        Checks.Refused(() => model.Static(), "*singular at rest: 'body' is free to rotate, with node*");
    }
}
