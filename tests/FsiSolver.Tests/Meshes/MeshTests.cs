using CsCheck;
using FsiSolver.Elements;
using FsiSolver.Meshes;

namespace FsiSolver.Tests.Meshes;

public class MeshTests
{
    [Theory]
    [MemberData(nameof(Shapes.BodyTypes), MemberType = typeof(Shapes))]
    public void A_mirrored_block_is_turned_round_and_keeps_its_measures(CellType type)
    {
        Mesh mesh = Shapes.Unit(type, 2, p => p with { X = -2 * p.X });
        mesh.All.Measure().ShouldBeNear(2, 1e-13);
        mesh["skin"].Measure().ShouldBeNear(mesh.Dimension == 2 ? 6 : 10, 1e-13);
        mesh.WithBoundaryGroup("outer", _ => true)["outer"].Cells.Length.Should().Be(mesh["skin"].Cells.Length);
    }

    [Fact]
    public void Quadratic_cells_follow_a_circle_to_fourth_order_and_a_ring_closes()
    {
        double Error(int around) => Math.Abs(Mesh.FromBlocks(Shapes.Ring("ring", 1, 2, 1, around, CellType.Quadrilateral8)).All.Measure() - 3 * Math.PI);
        Math.Log2(Error(16) / Error(32)).Should().BeApproximately(4, 0.05);
        Mesh.FromBlocks(Shapes.Ring("ring", 1, 2, 1, 8, CellType.Quadrilateral4)).Nodes.Length.Should().Be(16);
    }

    [Fact]
    public void Graded_cells_form_a_geometric_series()
    {
        Mesh line = Mesh.FromBlocks(Block.Line("rod", new(0, 0), new(15, 0), Spacing.Graded(4, 8)));
        line.Nodes.ToArray().Select(p => p.X).Order().Skip(1).ShouldBeNear([1, 3, 7, 15], 1e-14);
        line.Groups.Select(group => group.Name).Should().Equal("rod", "rod.left", "rod.right");
        Checks.Refused(() => Spacing.At(0, 2, 1), "*ascend*");
        Checks.Refused(() => Spacing.Graded(0, 1), "*0 cells*");
    }

    [Fact]
    public void An_unknown_group_is_refused_with_the_known_ones() =>
        Checks.Refused(() => Shapes.Unit(CellType.Triangle3, 1)["bodies"], "*no group 'bodies'*'body', 'skin'*");

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1e-6, 0)]
    [InlineData(1, 4e6)]
    public void Bad_cells_are_refused_by_number_at_any_scale_and_origin(double scale, double origin)
    {
        Mesh Make(CellType type, (double X, double Y)[] points, params int[][] cells)
        {
            var builder = new MeshBuilder();
            foreach ((double x, double y) in points) builder.AddNode(new(origin + scale * x, origin + scale * y));
            foreach (int[] cell in cells) builder.AddCell(type, cell);
            return builder.Build();
        }

        Checks.Refused(() => Make(CellType.Triangle3, [(0, 0), (0.3, 0.1), (0, 1), (0.9, 0.3)], [0, 1, 2], [0, 3, 1]), "Cell 1,*degenerate*no area*");
        Checks.Refused(() => Make(CellType.Quadrilateral4, [(0, 0), (1, 0), (0, 1)], [0, 1, 2, 2]), "Cell 0,*node 2 twice*");
        Checks.Refused(() => Make(CellType.Quadrilateral4, [(0, 0), (1, 0), (0, 1), (1.2, 1)], [0, 1, 2, 3]), "Cell 0,*tangled*");
        Checks.Refused(() => Make(CellType.Quadrilateral4, [(0, 0), (1, 0), (0.45, 0.45), (0, 1)], [0, 1, 2, 3]), "Cell 0,*tangled*");
        Checks.Refused(() => Make(CellType.Triangle6, [(0, 0), (1, 0), (0, 1), (0.5, 0.6), (0.5, 0.5), (0, 0.5)], [0, 1, 2, 3, 4, 5]), "Cell 0,*tangled*");
        Checks.Refused(() => Make(CellType.Triangle3, [(0, 0), (1, 0), (0, 1), (0.2, 0.2)], [0, 1, 2], [1, 3, 2]), "Cell 1,*overlaps its neighbour, cell 0*");
        Make(CellType.Triangle3, [(0, 0), (1, 0), (0, 1), (1, 1)], [0, 1, 2], [1, 2, 3]).All.Measure().ShouldBeNear(scale * scale, 1e-8);
        Make(CellType.Triangle3, [(0, 0), (1, 0), (0.5, 1e-5)], [0, 1, 2]).All.Measure().ShouldBeNear(5e-6 * scale * scale, 1e-3);
        Checks.Refused(() => new MeshBuilder().AddNode(new(0, double.NaN)), "*finite*");
    }

    [Fact]
    public void The_box_tree_finds_what_a_full_search_finds() => Gen.Select(Gen.Int[0, 400], Gen.Int).ForAll(40, test =>
    {
        var random = new Random(test.Item2);
        Box Draw() => Box.Around([new(random.Next(10), Math.Pow(random.NextDouble(), 6), 0)]).Grown(0.3 * random.NextDouble());
        Box[] boxes = [.. Enumerable.Range(0, test.Item1).Select(_ => Draw())];
        Box query = Draw().Grown(1);
        List<int> found = [];
        new BoxTree(boxes).Find(query, found);
        found.Order().Should().Equal(Enumerable.Range(0, boxes.Length).Where(i => boxes[i].Meets(query)));
    });
}
