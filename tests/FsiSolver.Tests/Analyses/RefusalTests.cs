using FsiSolver.Analyses;
using FsiSolver.Elements;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.Sparse;

namespace FsiSolver.Tests.Analyses;

/// <summary>Models that must be refused, or warned of, by name.</summary>
public class RefusalTests
{
    private static readonly Fluid Water = new(1000);

    [Theory]
    [InlineData(0, 0.3, 1, "Young's modulus is 0*")]
    [InlineData(double.NaN, 0.3, 1, "Young's modulus is NaN*")]
    [InlineData(1, 0.5, 1, "Poisson's ratio is 0.5*below 0.5*")]
    [InlineData(1, double.NaN, 1, "Poisson's ratio is NaN*")]
    [InlineData(1, 0.3, -1, "The density is -1*")]
    public void An_impossible_material(double young, double poisson, double density, string message) => Checks.Refused(() => new Elastic(young, poisson, density), message);

    [Fact]
    public void Parts_and_groups_that_do_not_fit()
    {
        Mesh mesh = Pair();
        var model = new CoupledModel();
        Checks.Refused(() => model.Modes(1), "*nothing to analyse*");
        SolidPart wall = model.AddSolid(mesh["wall"], Shapes.Steel);
        Checks.Refused(() => new Fluid(1000, 0), "*speed of sound is 0*Leave it out*");
        Checks.Refused(() => wall.Fix("bottom"), "*no group 'bottom'*'wall.bottom'*");
        Checks.Refused(() => wall.Fix("wall.bottom", Axes.Z), "*holds nothing*");
        Checks.Refused(() => wall.AddSprings("wall.top", new(-1, 0)), "*springs on 'wall.top' is -1*");
        Checks.Refused(() => model.AddFluid(mesh.All, Water), "*'fluid' and 'wall' both hold cell*");
        Checks.Refused(() => model.AddFluid(Shapes.Unit(CellType.Hexahedron8, 1).All, Water), "*one dimension*");
        Checks.Refused(() => model.AddFluid(mesh["water.top"], Water), "*dimension 1*");
        Checks.Refused(() => model.AddSolid(Shapes.Unit(CellType.Triangle3, 1, p => p with { Z = p.X }).All, Shapes.Steel), "*surface in space*");
        Checks.Refused(() => model.Modes(0), "*count is 0*");
        wall.Fix("water.left");
        Checks.Refused(() => model.Modes(1), "*'water.left' is no part of 'wall'*");
    }

    [Fact]
    public void Bonded_solids_of_different_orders()
    {
        Mesh mesh = Pair();
        var model = new CoupledModel();
        model.AddSolid(mesh["wall"], Shapes.Steel);
        model.AddSolid(mesh["water"], Shapes.Steel, new() { Order = 1 });
        Checks.Refused(() => model.Modes(1), "*'water' and 'wall' share node*orders differ*");
    }

    [Theory]
    [InlineData(5, "*touch nowhere*'wall' spans (0, 0, 0) to (0.1, 1, 0)*one unit and one origin*")]
    [InlineData(0.05, "*touch nowhere*gap of up to 0.05*tolerance*")]
    public void Solids_and_fluids_that_touch_nowhere_before_any_factorization(double gap, string message)
    {
        var model = new CoupledModel();
        model.AddSolid(Pair()["wall"], Shapes.Steel).Fix("wall.bottom");
        model.AddFluid(Pair().Transformed(p => p - new Vector3D(gap, 0))["water"], Water).ZeroPressure("water.top");
        Checks.Refused(() => model.Modes(new ModalOptions { Count = 1, Solver = new SupernodalSolver { MemoryLimit = 0 } }), message);
    }

    [Fact]
    public void Fluid_boundaries_that_contradict_themselves()
    {
        CoupledModel Make(Action<FluidPart> state, Vector3D? gravity = null)
        {
            Mesh mesh = Pair();
            var model = new CoupledModel { Gravity = gravity };
            model.AddSolid(mesh["wall"], Shapes.Steel).Fix("wall.bottom");
            state(model.AddFluid(mesh["water"], Water));
            return model;
        }

        Checks.Refused(() => Make(water => water.FreeSurface("water.top")).Modes(1), "*'water.top'*needs gravity*");
        Checks.Refused(() => Make(water => water.FreeSurface("water.top"), new(0, 9.81)).Modes(1), "*does not face up*");
        Checks.Refused(() => Make(water => water.ZeroPressure("water.top").Absorbing("water.top")).Modes(1), "*both ZeroPressure*and Absorbing*");
        Checks.Refused(() => Make(water => water.Wetted("water.right").Wetted("water.bottom")).Modes(1), "*uncovered area of 1,*");
        Checks.Refused(() => Make(water => water.Rigid("water.right")).Modes(1), "*touch nowhere*");
        Make(water => water.Absorbing("water.left").Wetted("water.right")).Modes(1).Warnings.Should().ContainSingle().Which.Should().Match("*'water.left' was taken as a rigid wall*");
    }

    [Theory]
    [InlineData(false, "*singular: 'wall' is free to translate, with*node*moving along x*no mass*")]
    [InlineData(true, "*singular: 'wall' is free to rotate, with*node*moving along*no mass*")]
    public void A_singular_system_names_the_part_the_node_and_the_motion(bool pinned, string message)
    {
        var model = new CoupledModel();
        model.AddSolid(Shapes.Unit(CellType.Triangle3, 2, p => p + new Vector3D(5, 0)).All, Shapes.Steel);
        SolidPart wall = model.AddSolid(Pair().WithPointGroup("pin", default)["wall"], new Elastic(1e9, 0.3, 0));
        _ = pinned ? wall.Fix("pin") : wall.Fix("wall.bottom", Axes.Y);
        Checks.Refused(() => model.Modes(1), message);
    }

    [Fact]
    public void A_sealed_incompressible_fluid_with_no_wall_to_move()
    {
        var model = new CoupledModel();
        FluidPart water = model.AddFluid(Pair()["water"], Water);
        Checks.Refused(() => model.Modes(1), "*singular in 'water', at node*level of its pressure*");
        water.ZeroPressure("water.top");
        Checks.Refused(() => model.Modes(1), "Nothing in the model can vibrate*");
    }

    [Fact]
    public void A_tank_that_can_rise_under_a_free_surface_is_refused_and_one_on_soft_springs_is_warned_of()
    {
        ModalResult Tank(Action<SolidPart> support)
        {
            Mesh mesh = Mesh.FromBlocks(Block.Rectangle("floor", new(0, -0.1), new(1, 0), 6, 1), Block.Rectangle("water", new(0, 0), new(1, 1), 6, 6));
            var model = new CoupledModel { Gravity = new(0, -9.81) };
            support(model.AddSolid(mesh["floor"], Shapes.Steel));
            model.AddFluid(mesh["water"], Water).FreeSurface("water.top");
            return model.Modes(4);
        }

        Checks.Refused(() => Tank(_ => { }), "*'floor' is free to*false frequencies*Support it vertically*");
        Tank(floor => floor.AddSprings("floor.bottom", new(1e5, 1e5))).Warnings.Should().Contain(warning => warning.Contains("hydrostatic pressure"));
        ModalResult sliding = Tank(floor => floor.Fix("floor.bottom", Axes.Y));
        sliding.Warnings.Should().BeEmpty();
        sliding.Hertz()[..2].ShouldBeNear([0, 0.8819], 0.001);
    }

    [Fact]
    public void Seams_and_near_misses_are_warned_of()
    {
        Mesh Square(string name, double x, double y) => Mesh.FromBlocks(Block.Rectangle(name, new(x, y), new(x + 1, y + 1), 2, 2));
        var model = new CoupledModel();
        model.AddSolid(Square("lower", 0, 0).All, Shapes.Steel).Fix("lower.bottom");
        model.AddSolid(Square("upper", 0, 1).All, Shapes.Steel).Fix("upper.top");
        model.AddFluid(Square("left", -1, 0).All, Water).ZeroPressure("left.left");
        model.AddFluid(Square("right", 1.1, 0).All, new Fluid(1000, 1500));
        model.Modes(1).Warnings.Should().SatisfyRespectively(
            near => near.Should().Match("*'right' is within 0.1 of 'lower'*"),
            apart => apart.Should().Be("'right' touches no solid."),
            seam => seam.Should().Match("'lower' and 'upper' touch*not bonded*"));
    }

    [Fact]
    public void Memory_convergence_and_cancellation_end_in_errors()
    {
        CoupledModel model = Samples.Dam.Model();
        model.Invoking(m => m.Modes(new ModalOptions { Count = 5, Solver = new SupernodalSolver { MemoryLimit = 1000 } })).Should().Throw<MemoryLimitException>();
        model.Invoking(m => m.Modes(new ModalOptions { Count = 5, MaxIterations = 2 })).Should().Throw<ConvergenceException>();
        using var source = new CancellationTokenSource();
        var listener = new Checks.Listener(report =>
        {
            if (report.Stage == "finding modes") source.Cancel();
        });
        model.Invoking(m => m.Modes(new ModalOptions { Count = 5 }, listener, source.Token)).Should().Throw<OperationCanceledException>();
    }

    private static Mesh Pair() => Mesh.FromBlocks(Block.Rectangle("wall", new(0, 0), new(0.1, 1), 1, 4), Block.Rectangle("water", new(-1, 0), new(0, 1), 4, 4));
}
