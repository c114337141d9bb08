using FsiSolver.Elements;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Solids;
using FsiSolver.Sparse;

namespace FsiSolver.Tests.Forms;

public class AssemblyTests
{
    [Fact]
    public void Matrices_and_loads_do_not_depend_on_the_threads()
    {
        Mesh mesh = Shapes.Unit(CellType.Tetrahedron10, 9, Shapes.Wobble(3));
        double[] Assemble(int threads)
        {
            FunctionSpace space = new FunctionSpace(mesh.All, 2, 3) { Threads = threads }.FixNormal(mesh["skin"]);
            return [.. space.AssembleBlocks(ElasticityForm.Isotropic(3, 0.2)).Values, .. space.Assemble(new MassForm(2)).Values, .. space.AssembleBlockLoad(default(Outward), mesh["skin"])];
        }

        double[] serial = Assemble(1);
        Assemble(2).SequenceEqual(serial).Should().BeTrue();
        Assemble(5).SequenceEqual(serial).Should().BeTrue();
    }

    [Fact]
    public void The_loop_allocates_nothing()
    {
        long Bytes(int cells)
        {
            var space = new FunctionSpace(Shapes.Unit(CellType.Hexahedron8, cells).All, 2, 3) { Threads = 1 };
            SparseMatrix matrix = space.AssembleBlocks(ElasticityForm.Isotropic(1, 0.3));
            long before = GC.GetAllocatedBytesForCurrentThread();
            space.AssembleBlocks(ElasticityForm.Isotropic(1, 0.3), addTo: matrix);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Bytes(6).Should().BeLessThanOrEqualTo(Bytes(1) + 200);
    }

    [Fact]
    public void A_users_form_has_rows_for_test_functions_and_columns_for_trial_functions()
    {
        var space = new FunctionSpace(Shapes.Unit(CellType.Triangle3, 3).All, 2);
        Vector3D[] nodes = space.Nodes.ToArray();

        // ∫ x·(∂u/∂x)·v with u = x² and v = y² is 2/9.
        Matrices.Dot([.. nodes.Select(p => p.Y * p.Y)], space.Assemble(default(Drift)).Times([.. nodes.Select(p => p.X * p.X)])).ShouldBeNear(2.0 / 9, 1e-13);
    }

    [Theory]
    [MemberData(nameof(Shapes.BodyTypes), MemberType = typeof(Shapes))]
    public void Facet_integrals_obey_the_divergence_theorem(CellType type)
    {
        int dimension = Shapes.Dimension(type);
        Mesh mesh = Shapes.Unit(type, 2, p => p + 0.2 * new Vector3D(p.Y * p.Y, -p.X * p.X, dimension == 3 ? p.X * p.Y : 0));
        var space = new FunctionSpace(mesh.All, 2, dimension);
        double[] position = [.. space.Nodes.ToArray().SelectMany(p => Enumerable.Range(0, dimension).Select(axis => p[axis]))];
        Matrices.Dot(space.AssembleBlockLoad(default(Outward), mesh["skin"]), position).ShouldBeNear(dimension * mesh.All.Measure(), 1e-12);
    }

    [Theory]
    [InlineData(CellType.Triangle6)]
    [InlineData(CellType.Hexahedron8)]
    [InlineData(CellType.Tetrahedron10)]
    public void Constraints_along_normals_are_eliminated_exactly(CellType type)
    {
        int dimension = Shapes.Dimension(type);
        Vector3D ex = Shapes.Polar(0.4), ey = Shapes.Polar(0.4 + Math.PI / 2);
        Mesh mesh = Shapes.Unit(type, 2, p => p.X * ex + p.Y * ey + p.Z * Vector3D.UnitZ);
        FunctionSpace whole = new(mesh.All, 2, dimension), sliding = whole.FixNormal(mesh["skin"]);

        // Each of the 2·dimension walls takes one unknown from each of its nodes.
        sliding.Size.Should().Be(whole.Size - 2 * dimension * (int)Math.Pow(5, dimension - 1));
        sliding.AssembleBlockLoad(default(Outward), mesh["skin"]).Max(Math.Abs).Should().BeLessThan(1e-14);
        double[] x = Matrices.Noise(sliding.Size, new(1));
        ElasticityForm form = ElasticityForm.Isotropic(1, 0.3);
        Matrices.LargestDifference(sliding.AssembleBlocks(form).Times(x), sliding.Restrict(whole.AssembleBlocks(form).Times(sliding.Expand(x)))).Should().BeLessThan(1e-13);
        Matrices.LargestDifference(sliding.Assemble(new MassForm(1)).Times(x), sliding.Restrict(whole.Assemble(new MassForm(1)).Times(sliding.Expand(x)))).Should().BeLessThan(1e-14);
    }

    [Fact]
    public void A_uniform_pressure_does_no_work_on_sliding_round_an_uneven_wall()
    {
        Mesh mesh = Mesh.FromBlocks(Block.Mapped("ring", p => (1 + p.X) * Shapes.Polar(2 * Math.PI * p.Y), 1, Spacing.Graded(30, 3)));
        FunctionSpace space = new FunctionSpace(mesh.All, 1, 2).FixNormal(mesh["ring.right"]);
        space.Size.Should().Be(90);
        space.AssembleBlockLoad(default(Outward), mesh["ring.right"]).Max(Math.Abs).Should().BeLessThan(1e-14);
    }

    [Fact]
    public void A_field_is_evaluated_anywhere_inside_and_refused_outside()
    {
        var space = new FunctionSpace(Shapes.Unit(CellType.Wedge6, 3).All, 2);
        var field = new Field(space, [.. space.Nodes.ToArray().Select(p => p.X * p.Z + p.Y * p.Y)]);
        FieldValue value = field.At(new(0.31, 0.77, 1));
        value.Scalar.ShouldBeNear(0.31 + 0.77 * 0.77, 1e-13);
        (value.Gradient.X - new Vector3D(1, 1.54, 0.31)).Length.Should().BeLessThan(1e-12);
        Checks.Refused(() => field.At(new(0.5, 0.5, 1.1)), "*(0.5, 0.5, 1.1) is outside*");
    }

    [Fact]
    public void Misuse_is_refused()
    {
        Mesh mesh = Shapes.Unit(CellType.Quadrilateral4, 2);
        var space = new FunctionSpace(mesh.All, 1, 2);
        Checks.Refused(() => new FunctionSpace(mesh["skin"], 1), "*'skin' has dimension 1*'body'*");
        Checks.Refused(() => new FunctionSpace(mesh.All, 3), "*order*is 3*");
        Checks.Refused(() => space.Fix(Shapes.Unit(CellType.Quadrilateral4, 2)["skin"]), "*another mesh*");
        space.Invoking(s => s.AssembleBlocks(ElasticityForm.Isotropic(1, 0), addTo: s.Assemble(new MassForm(1)))).Should().Throw<ArgumentException>().WithMessage("*lacks entries*");
    }

    private readonly struct Outward : IBlockLinearForm
    {
        public static int ExtraDegree => 2;

        public Vector3D Integrand(in Shape v, in QuadraturePoint at) => v.Value * at.Normal;
    }

    private readonly struct Drift : IBilinearForm
    {
        public double Integrand(in Shape u, in Shape v, in QuadraturePoint at) => at.Position.X * u.Gradient.X * v.Value;
    }
}
