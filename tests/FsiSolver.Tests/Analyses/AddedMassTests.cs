using FsiSolver.Analyses;
using FsiSolver.Elements;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.Samples;

namespace FsiSolver.Tests.Analyses;

/// <summary>
/// Incompressible liquids. The vocal fold is that of Hermant et al. (2016); values not from their tables come from an independent
/// model with the exact Green's function of the half disc.
/// </summary>
public class AddedMassTests
{
    [Theory]
    [InlineData(2, 0.01)]
    [InlineData(4, 0.003)]
    public void The_vocal_fold_has_the_frequencies_of_the_paper(int level, double tolerance)
    {
        CoupledModel model = VocalFold.Model(0.40, level, liquidOrder: 1);
        model.DryModes(5).Hertz().ShouldBeNear([23.2509, 51.0968, 94.7945, 145.1815, 209.7391], 0.002);
        double[] wet = model.Modes(5).Hertz();
        wet[..4].ShouldBeNear([5.3427, 13.2231, 27.4026, 46.0699], tolerance);
        wet[4].ShouldBeNear(66.10, 0.01);
    }

    [Fact]
    public void The_nearly_incompressible_fold_has_its_frequencies_energy_shares_and_pairings()
    {
        CoupledModel model = VocalFold.Model(0.49, 4, liquidOrder: 1);
        ModalResult dry = model.DryModes(5), wet = model.Modes(6);
        dry.Hertz().ShouldBeNear([24.465, 53.752, 99.703, 152.67, 220.50], 0.005);
        wet.Hertz()[..4].ShouldBeNear([5.622, 13.912, 28.829, 48.460], 0.01);
        wet[4].Hertz.ShouldBeNear(69.28, 0.03);
        double[] ratios = [.. wet.Select(mode => mode.Energy.FluidKinetic / mode.Energy.SolidKinetic)];
        ratios[..4].ShouldBeNear([17.96, 13.97, 10.84, 8.89], 0.03);
        ratios[4].ShouldBeNear(85.3, 0.08);

        double[,] nco = dry.Nco(wet), mac = dry.Mac(wet);
        (int Dry, int Wet, double Value)[] pairs = [(0, 0, 1), (1, 1, 1), (2, 2, 0.991), (3, 3, 0.988), (4, 5, 0.983), (0, 2, 0.130), (0, 5, 0.067), (2, 5, 0.161), (0, 1, 0), (1, 2, 0), (2, 4, 0)];
        foreach ((int d, int w, double value) in pairs)
        {
            nco[d, w].Should().BeApproximately(value, 0.01);

            // On a uniform mesh the two measures weigh the nodes nearly alike.
            mac[d, w].Should().BeApproximately(value * value, 0.02);
        }
    }

    [Theory]
    [InlineData(0.008, 5, new[] { 5.914, 13.935, 29.188, 48.508, 76.329, 92.35 })]
    [InlineData(0.002, 4, new[] { 5.622, 13.912, 28.829, 48.460, 69.28, 76.016 })]
    [InlineData(0.0005, 4, new[] { 5.603, 13.913, 28.813, 48.258, 57.76, 76.006 })]
    [InlineData(0, -1, new[] { 5.601, 13.929, 28.812, 48.747, 76.005 })]
    public void The_vent_mode_falls_with_the_vent_and_is_gone_when_it_is_sealed(double vent, int ventMode, double[] expected)
    {
        ModalResult modes = VocalFold.Model(0.49, 3, vent).Modes(expected.Length);
        for (int i = 0; i < expected.Length; i++) modes[i].Hertz.ShouldBeNear(expected[i], i == ventMode ? 0.03 : 0.01);
    }

    [Fact]
    public void Frequencies_go_with_the_root_of_the_modulus_and_a_weightless_liquid_leaves_them_dry()
    {
        VocalFold.Model(0.4, 1, youngsModulus: 7.2e6).Modes(6).Hertz().ShouldBeNear(VocalFold.Model(0.4, 1).Modes(6).Hertz().Select(f => 2 * f), 1e-8);
        double[] dry = VocalFold.Model(0.4, 1).DryModes(6).Hertz();
        VocalFold.Model(0.4, 1, liquidDensity: 0).Modes(6).Hertz().ShouldBeNear(dry, 1e-8);
        VocalFold.Model(0.4, 1, liquidDensity: 1e-9).Modes(6).Hertz().ShouldBeNear(dry, 1e-8);
    }

    [Theory]
    [InlineData(0.002)]
    [InlineData(0)]
    public void Wet_modes_are_orthonormal_in_the_solid_and_added_mass(double vent)
    {
        CoupledModel model = VocalFold.Model(0.4, 1, vent);
        SolidPart wall = model.Solids[0];
        Field[] shapes = [.. model.Modes(8).Select(mode => mode.Displacement(wall))];
        var mass = new FunctionSpace(wall.Region, 2, 2).Assemble(new MassForm(wall.Material.Density));
        using AddedMass added = model.AddedMass();
        double[][] wetted = [.. shapes.Select(shape => added.Unknowns.Select(unknown => Vector3D.Dot(shape.At(unknown.Position).Vector, unknown.Direction)).ToArray())];
        var formed = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfArray(added.Operator.ToMatrix());
        added.VolumeConstraints.Should().HaveCount(vent > 0 ? 0 : 1);

        for (int i = 0; i < shapes.Length; i++)
        {
            var force = new double[wetted[i].Length];
            added.Operator.Apply(wetted[i], force);
            Matrices.LargestDifference(force, formed * MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(wetted[i])).Should().BeLessThan(1e-10 * force.Max(Math.Abs));
            for (int j = 0; j < shapes.Length; j++)
                (Matrices.Dot(shapes[j].Values, mass.Times(shapes[i].Values)) + Matrices.Dot(wetted[j], force)).Should().BeApproximately(i == j ? 1 : 0, 1e-8);
        }
    }

    [Theory]
    [InlineData(CellType.Triangle3, CellType.Quadrilateral4, 1)]
    [InlineData(CellType.Quadrilateral8, CellType.Triangle6, 2)]
    [InlineData(CellType.Tetrahedron4, CellType.Hexahedron8, 1)]
    [InlineData(CellType.Hexahedron20, CellType.Wedge6, 2)]
    public void A_piston_carries_the_whole_column(CellType piston, CellType duct, int order)
    {
        int dimension = Shapes.Dimension(piston);
        Mesh Make(CellType type, int cells, double from, double to) =>
            Mesh.FromBlocks(Block.Mapped("part", p => new(from + (to - from) * p.X, 0.5 * p.Y, 0.2 * p.Z), [.. Enumerable.Repeat<Spacing>(cells, dimension)]) with { CellType = type });
        var model = new CoupledModel();
        model.AddSolid(Make(piston, 2, -0.1, 0).All, Shapes.Steel, new() { Order = order });
        model.AddFluid(Make(duct, 3, 0, 3).All, new Fluid(1000), new() { Order = order }).ZeroPressure("part.right");
        using AddedMass added = model.AddedMass();
        added.Of(_ => Vector3D.UnitX).ShouldBeNear(1000 * 3 * 0.5 * (dimension == 3 ? 0.2 : 1), 1e-10);
    }

    [Fact]
    public void A_rod_in_a_sealed_pipe_has_the_added_mass_of_Stokes()
    {
        var model = new CoupledModel();
        model.AddSolid(Mesh.FromBlocks(Shapes.Disc("rod", 1, 7, CellType.Triangle6, turn: 0.3)).All, Shapes.Steel);
        model.AddFluid(Mesh.FromBlocks(Shapes.Ring("gap", 1, 2, 8, 48, CellType.Quadrilateral9)).All, new Fluid(1000));
        using AddedMass added = model.AddedMass();

        // ρπa²·(b² + a²)/(b² − a²).
        added.Of(_ => Vector3D.UnitY).ShouldBeNear(1000 * Math.PI * 5 / 3, 2e-5);
        Checks.Refused(() => added.Of(p => p), "*changes the volume of a sealed*");
    }

    [Fact]
    public void A_plate_strip_on_a_layer_of_water_has_its_closed_form()
    {
        Mesh strip = Mesh.FromBlocks(Block.Rectangle("strip", new(0, 0), new(1, 0.005), 60, 1) with { Left = "ends", Right = "ends" });
        Mesh layer = Mesh.FromBlocks(Block.Rectangle("water", new(0, -0.5), new(1, 0), 25, Spacing.Graded(12, 0.3)) with { Left = "open", Right = "open", Bottom = "open" });
        var model = new CoupledModel();
        model.AddSolid(strip.All, new Elastic(70e9, 0.3, 2700)).Fix("ends", Axes.Y);
        model.AddFluid(layer.All, new Fluid(1000)).ZeroPressure("open");

        // Nothing holds the strip along its length, so the first mode is rigid.
        model.DryModes(4).Hertz().ShouldBeNear([0, 12.102, 48.407, 108.92], 0.005);
        model.Modes(4).Hertz().ShouldBeNear([0, 2.5442, 13.559, 36.594], 0.005);
    }
}
