using CsCheck;
using FsiSolver.Coupling;
using FsiSolver.Elements;
using FsiSolver.Forms;
using FsiSolver.Meshes;

namespace FsiSolver.Tests.Coupling;

public class WettedSurfaceTests
{
    [Fact]
    public void Flat_meshes_of_any_types_are_integrated_exactly_where_they_overlap() =>
        Gen.Select(Gen.OneOfConst(Shapes.Types[2..]), Gen.OneOfConst(Shapes.Types[2..]), Gen.Int).Where(test => Shapes.Dimension(test.Item1) == Shapes.Dimension(test.Item2)).ForAll(60, test =>
        {
            var random = new Random(test.Item3);
            int dimension = Shapes.Dimension(test.Item1);
            Spacing[] Spacings() => [.. Enumerable.Range(0, dimension).Select(_ => Spacing.Graded(1 + random.Next(4), 0.3 + 2 * random.NextDouble()))];
            double level = 0.2 + 0.7 * random.NextDouble(), turn = 6 * random.NextDouble();
            Vector3D ex = Shapes.Polar(turn), ey = Shapes.Polar(turn + Math.PI / 2);
            Vector3D Place(Vector3D p) => p.X * ex + p.Y * ey + p.Z * Vector3D.UnitZ;

            // The solid's face spans 0 < y < 1, and the fluid's −0.3 < y < level, so each ends inside a facet of the other.
            var solid = new FunctionSpace(Mesh.FromBlocks(Block.Mapped("solid", Place, Spacings()) with { CellType = test.Item1 }).All, 2, dimension);
            var fluid = new FunctionSpace(Mesh.FromBlocks(Block.Mapped("fluid", p => Place(new(p.X - 1, -0.3 + (level + 0.3) * p.Y, p.Z)), Spacings()) with { CellType = test.Item2 }).All, 2);
            WettedSurface surface = WettedSurface.Find(solid, fluid);

            surface.Area.ShouldBeNear(level, 1e-11);
            surface.LargestGap.Should().BeLessThan(1e-13);
            Work(surface, solid, p => Math.Pow(Vector3D.Dot(p, ey), 2) * (ex + 3 * ey), fluid, p => Math.Pow(Vector3D.Dot(p, ey) + p.Z, 2))
                .ShouldBeNear(Math.Pow(level, 5) / 5 + (dimension == 3 ? Math.Pow(level, 4) / 4 + Math.Pow(level, 3) / 9 : 0), 1e-10);
        });

    [Theory]
    [InlineData(CellType.Triangle3, 40, CellType.Quadrilateral4, 3, 2)]
    [InlineData(CellType.Quadrilateral4, 11, CellType.Triangle3, 25, 2)]
    [InlineData(CellType.Quadrilateral9, 9, CellType.Triangle6, 5, 2)]
    [InlineData(CellType.Triangle3, 16, CellType.Quadrilateral8, 3, 2)]
    [InlineData(CellType.Quadrilateral8, 16, CellType.Quadrilateral9, 4, 1)]
    public void A_curved_wall_is_covered_once_however_each_side_facets_it(CellType wall, int around, CellType water, int quarter, int order)
    {
        Mesh disc = Mesh.FromBlocks(Shapes.Disc("water", 1, quarter, water, turn: 0.1));
        FunctionSpace solid = new(Mesh.FromBlocks(Shapes.Ring("wall", 1, 1.02, 1, around, wall)).All, order, 2), fluid = new(disc.All, order);
        WettedSurface surface = WettedSurface.Find(solid, fluid);

        surface.Area.ShouldBeNear(new Field(fluid, new double[fluid.Size]).Integrate(_ => 1, disc["wall"]), 1e-6);
        surface.LargestGap.Should().BeInRange(1e-6, 1.2 * (1 - Math.Cos(Math.PI / Math.Min(around, 4 * quarter))));
        RequireRigidMotionsKeepTheVolume(surface, solid, fluid);
        Work(surface, solid, p => p, fluid, _ => 1).ShouldBeNear(2 * Math.PI, 0.08);
    }

    [Theory]
    [InlineData(CellType.Hexahedron8, 3, CellType.Wedge6, 8)]
    [InlineData(CellType.Hexahedron8, 7, CellType.Hexahedron8, 3)]
    [InlineData(CellType.Hexahedron20, 2, CellType.Wedge15, 3)]
    [InlineData(CellType.Wedge6, 4, CellType.Hexahedron27, 3)]
    public void A_closed_can_leaves_no_slivers_at_its_rims(CellType wall, int wallCells, CellType water, int waterCells)
    {
        Block Tube(double bottom, double top, int layers) =>
            Block.Mapped("can", p => ((1 + 0.1 * p.X) * Shapes.Polar(2 * Math.PI * p.Y)) with { Z = bottom + (top - bottom) * p.Z }, 1, 4 * wallCells, layers) with { CellType = wall };
        Mesh can = Mesh.FromBlocks(
            [Tube(-0.1, 0, 1), Tube(0, 1, 3), Tube(1, 1.1, 1), .. Shapes.Disc("can", 1, wallCells, wall, 1, -0.1, 0), .. Shapes.Disc("can", 1, wallCells, wall, 1, 1, 1.1)]);
        Mesh liquid = Mesh.FromBlocks(Shapes.Disc("water", 1, waterCells, water, 4, 0, 1, turn: 0.2));
        FunctionSpace solid = new(can.All, 2, 3), fluid = new(liquid.All, 2);
        WettedSurface surface = WettedSurface.Find(solid, fluid);

        surface.Area.ShouldBeNear(liquid["wall"].Measure() + liquid["floor"].Measure() + liquid["lid"].Measure(), 1e-7);
        RequireRigidMotionsKeepTheVolume(surface, solid, fluid);
    }

    [Fact]
    public void The_nearest_wall_hides_the_one_behind_it()
    {
        Mesh walls = Mesh.FromBlocks(Block.Rectangle("near", new(0, 0), new(0.001, 0.6), 1, 1), Block.Rectangle("far", new(0.002, 0), new(0.003, 1), 1, 1));
        FunctionSpace solid = new(walls.All, 1, 2), fluid = new(Mesh.FromBlocks(Block.Rectangle("water", new(-1, 0), new(0, 1), 1, 1)).All, 1);
        WettedSurface surface = WettedSurface.Find(solid, fluid);
        surface.Area.ShouldBeNear(1, 1e-12);
        surface.LargestGap.ShouldBeNear(0.002, 1e-9);
        Work(surface, solid, p => p.X < 0.0015 ? Vector3D.UnitX : default, fluid, _ => 1).ShouldBeNear(0.6, 1e-12);
    }

    [Fact]
    public void A_gap_is_bridged_only_within_the_tolerance()
    {
        var solid = new FunctionSpace(Shapes.Unit(CellType.Quadrilateral4, 4).All, 1, 2);
        var fluid = new FunctionSpace(Shapes.Unit(CellType.Quadrilateral4, 3, p => p - new Vector3D(1.05, 0)).All, 1);
        WettedSurface.Find(solid, fluid).Area.Should().Be(0);
        WettedSurface.Find(solid, fluid, tolerance: 0.06).LargestGap.ShouldBeNear(0.05, 1e-12);
    }

    private static void RequireRigidMotionsKeepTheVolume(WettedSurface surface, FunctionSpace solid, FunctionSpace fluid)
    {
        Work(surface, solid, p => new Vector3D(1, -2, 3) + Vector3D.Cross(new(0.5, 0.7, -1), p), fluid, _ => 1).Should().BeApproximately(0, 1e-9);
        Work(surface, solid, _ => Vector3D.UnitX, fluid, p => p.X).ShouldBeNear(new Field(fluid, new double[fluid.Size]).Integrate(_ => 1), 1e-9);
    }

    /// <summary>∫ (u·n)·p dA through the coupling matrix.</summary>
    private static double Work(WettedSurface surface, FunctionSpace solid, Func<Vector3D, Vector3D> u, FunctionSpace fluid, Func<Vector3D, double> p) => Matrices.Dot(
        [.. solid.Nodes.ToArray().SelectMany(node => Enumerable.Range(0, solid.Components).Select(axis => u(node)[axis]))],
        surface.CouplingMatrix().Times([.. fluid.Nodes.ToArray().Select(p)]));
}
