using CsCheck;
using FsiSolver.Coupling;
using FsiSolver.Elements;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Solids;
using FsiSolver.TimeStepping;

namespace FsiSolver.Tests.Coupling;

public class LocalizedInterfaceTests
{
    [Fact]
    public void The_zero_moment_rule_has_the_roots_of_Ross()
    {
        Matrices.LargestDifference(ZeroMomentRule.Frame([0, 0.1 / 3, 0.2 / 3, 0.1], [0, 0.05, 0.1], thin: false).Append(-1), [0, 2.0 / 45, 1.0 / 18, 0.1, -1]).Should().BeLessThan(1e-12);
        ZeroMomentRule.Frame([0, 1, 2, 3, 4, 5, 6], [0, 1.5, 3, 4.5, 6], thin: false).ShouldBeNear([0, 4.0 / 3, 5.0 / 3, 3, 13.0 / 3, 14.0 / 3, 6], 1e-12);
        ZeroMomentRule.Frame([0, 1, 2, 3, 4, 5, 6], [0, 1.5, 3, 4.5, 6]).Should().HaveCount(5);
    }

    [Theory]
    [InlineData(FrameRule.ZeroMoment, new[] { 0.75, 1.5, 1.5, 1.5, 0.75 })]
    [InlineData(FrameRule.ZeroMomentAllRoots, new[] { 0.75, 1.5, 1.5, 1.5, 0.75 })]
    [InlineData(FrameRule.StructureTrace, new[] { 5.0 / 6, 4.0 / 3, 5.0 / 3, 4.0 / 3, 5.0 / 6 })]
    public void A_uniform_load_crosses_from_six_edges_to_four(FrameRule frame, double[] expected)
    {
        var link = new LocalizedInterface(Space(Block.Rectangle("fluid", new(0, -1), new(6, 0), 6, 1)), Space(Block.Rectangle("solid", new(0, 0), new(6, 1), 4, 1)), new() { Frame = frame });
        link.First.Areas.Order().ShouldBeNear([0.5, 0.5, 1, 1, 1, 1, 1], 1e-12);
        double[] forces = link.TransferForces([.. link.First.Areas]), motion = Matrices.Noise(5, new(1));
        forces.Zip(link.Second.Positions).OrderBy(node => node.Second.X).Select(node => node.First).ShouldBeNear(expected, 1e-12);
        Matrices.Dot(link.TransferDisplacements(motion), [.. link.First.Areas]).ShouldBeNear(Matrices.Dot(motion, forces), 1e-12);
        (link.PatchTestError < 1e-12).Should().Be(frame != FrameRule.StructureTrace);
    }

    [Fact]
    public void Mortar_and_zero_moment_frames_pass_the_patch_test_on_any_flat_grids() =>
        Gen.Select(Gen.OneOfConst(2, 3), Gen.OneOfConst(FrameRule.Mortar, FrameRule.ZeroMoment, FrameRule.ZeroMomentAllRoots), Gen.Int[1, 2], Gen.Bool, Gen.Int).ForAll(80, test =>
        {
            (int dimension, FrameRule frame, int order, bool tie, int seed) = test;
            var random = new Random(seed);
            Spacing[] Spacings() => [1, .. Enumerable.Range(1, dimension - 1).Select(_ => Spacing.Graded(1 + random.Next(6), 0.4 + 2 * random.NextDouble()))];
            double level = random.Next(2) == 0 ? 1 : 0.5 + 0.4 * random.NextDouble();
            var link = new LocalizedInterface(
                Space(Block.Mapped("fluid", p => new(p.X - 1, level * p.Y, 2 * p.Z), Spacings())), Space(Block.Mapped("solid", p => p with { Z = 2 * p.Z }, Spacings()), order), new() { Frame = frame, Tie = tie });

            link.PatchTestError.Should().BeLessThan(1e-8);
            link.Area.ShouldBeNear(level * (dimension - 1), 1e-12);
            foreach (InterfaceSide side in new[] { link.First, link.Second }) side.L.Times([.. link.FrameNodes.Select(_ => 1.0)]).Should().OnlyContain(sum => Math.Abs(sum - 1) < 1e-10);
        });

    [Fact]
    public void The_zero_moment_rule_refuses_meshes_that_are_no_grid()
    {
        var rule = new InterfaceOptions { Frame = FrameRule.ZeroMoment };
        Checks.Refused(() => new LocalizedInterface(new(Shapes.Unit(CellType.Tetrahedron4, 2).All, 1, 3), Space(Block.Box("solid", new(1, 0, 0), new(2, 1, 1), 1, 1, 1)), rule), "*rectangle of quadrilaterals*mortar*");
        Checks.Refused(() => new LocalizedInterface(Space(Shapes.Ring("a", 1, 2, 1, 20, CellType.Quadrilateral4)), Space(Shapes.Ring("b", 2, 3, 1, 15, CellType.Quadrilateral4)), rule), "*open row of edges*");
    }

    [Fact]
    public void The_operators_and_the_partitioned_step_work_as_parts_and_do_no_work()
    {
        FunctionSpace left = Space(Block.Rectangle("left", new(0, 0), new(1, 1), 5, 5)), right = Space(Block.Rectangle("right", new(1, 0), new(2, 1), 3, 3));
        var link = new LocalizedInterface(left, right, new() { Tie = true, Frame = FrameRule.ZeroMoment });
        Substructure Side(FunctionSpace space, InterfaceSide side) =>
            new() { Mass = space.Assemble(new MassForm(1)), Stiffness = space.AssembleBlocks(ElasticityForm.Isotropic(1, 0.3)), B = side.B, L = side.L };
        double[] load = [.. Matrices.Noise(left.Size, new(1)), .. new double[right.Size]];
        (double[] X, double[] Lambda) Run(bool partitioned)
        {
            var system = new MatrixSystem([Side(left, link.First), Side(right, link.Second)], partitioned);
            using var stepper = new NewmarkStepper(system, NewmarkRule.Trapezoidal, 0.1, load);
            for (int i = 0; i < 50; i++) stepper.Step(load);
            return ([.. stepper.Displacement], [.. system.Multipliers]);
        }

        (double[] x, double[] lambda) = Run(partitioned: true);
        int m = link.First.L.RowCount;
        Matrices.LargestDifference(x, Run(partitioned: false).X).Should().BeLessThan(1e-11 * x.Max(Math.Abs));
        Math.Abs(link.Work(x.AsSpan(0, left.Size), lambda.AsSpan(0, m), x.AsSpan(left.Size), lambda.AsSpan(m)))
            .Should().BeLessThan(1e-10 * Math.Abs(Matrices.Dot(link.First.B.Times(lambda.AsSpan(0, m)), x.AsSpan(0, left.Size))));
    }

    private static FunctionSpace Space(Block block, int order = 1) => Mesh.FromBlocks(block) is var mesh ? new(mesh.All, order, mesh.Dimension) : null;
}
