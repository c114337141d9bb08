using FsiSolver.Analyses;
using FsiSolver.Elements;
using FsiSolver.Forms;
using FsiSolver.IO;
using FsiSolver.Meshes;
using FsiSolver.Models;
using MathNet.Numerics.RootFinding;

namespace FsiSolver.Tests.Analyses;

/// <summary>Solids with acoustic, sloshing and sealed fluids.</summary>
public class CoupledModeTests
{
    // The references for the frame come from an independent P2 model with cells of 1/128.
    [Theory]
    [InlineData(true, 1430.0, new[] { 62.35, 223.14, 360.24, 510.58, 638.30 })]
    [InlineData(true, null, new[] { 62.38, 224.19, 367.37, 683.12 })]
    [InlineData(false, 1430.0, new[] { 0, 0, 0, 114.84, 182.47, 367.79, 367.79 })]
    public void A_steel_frame_around_sealed_water_has_its_reference_frequencies(bool supported, double? soundSpeed, double[] expected)
    {
        foreach (int? waterCells in new int?[] { null, 23 })
        {
            ModalResult modes = Frame(Shapes.Frame(32, waterCells), supported, soundSpeed).Modes(expected.Length);
            modes.Hertz().ShouldBeNear(expected, 0.007);
            modes.Select(mode => mode.Kind == ModeKind.Rigid).Should().Equal(expected.Select(hertz => hertz == 0));
            modes.IsComplete.Should().BeTrue();
            modes.Warnings.Should().BeEmpty();
            modes.Interfaces.Should().ContainSingle().Which.Area.ShouldBeNear(4, 1e-12);
        }
    }

    [Theory]
    [InlineData(true, 1430.0)]
    [InlineData(true, null)]
    [InlineData(false, 1430.0)]
    [InlineData(false, null)]
    public void Frequencies_do_not_depend_on_units_origin_or_direction(bool supported, double? soundSpeed)
    {
        double[] Hertz(Func<Vector3D, Vector3D> map, double length = 1, double mass = 1) =>
            Frame(Shapes.Frame(8, 7, map: map), supported, soundSpeed, length, mass).Modes(12).Hertz();
        double[] metres = Hertz(p => p);
        Hertz(p => 1000 * p, length: 1000, mass: 0.001).ShouldBeNear(metres, 1e-6);
        Hertz(p => 1e6 * p, length: 1e6, mass: 1e9).ShouldBeNear(metres, 1e-6);
        Hertz(p => new Vector3D(5e5, 4e6) + p.X * Shapes.Polar(1) + p.Y * Shapes.Polar(1 + Math.PI / 2)).ShouldBeNear(metres, 1e-6);
    }

    [Theory]
    [InlineData(true, 1430.0)]
    [InlineData(true, null)]
    [InlineData(false, 1430.0)]
    [InlineData(false, null)]
    public void A_band_above_a_frequency_is_the_same_part_of_the_spectrum(bool supported, double? soundSpeed)
    {
        CoupledModel model = Frame(Shapes.Frame(8, 7), supported, soundSpeed);
        ModalResult all = model.Modes(90);
        foreach (double above in new[] { 1e-6, 1e-3, 1, 300, all[20].Hertz })
            model.Modes(new ModalOptions { Count = 5, AboveHertz = above }).Hertz().ShouldBeNear(all.Hertz().Where(f => f >= above * (1 - 1e-10)).Take(5), 1e-9);
        model.Modes(1).Hertz().ShouldBeNear(all.Hertz()[..1], 1e-9);
    }

    [Fact]
    public void The_rigid_modes_of_a_free_vessel_carry_all_of_its_mass()
    {
        ModalResult modes = Frame(Shapes.Frame(8, 7), supported: false, null).Modes(6);
        modes.SolidMass.ShouldBeNear(7700 * (1.25 * 1.25 - 1), 1e-12);
        modes.FluidMass.ShouldBeNear(1000, 1e-12);
        modes.Take(3).Sum(mode => mode.EffectiveMass.X).ShouldBeNear(modes.SolidMass + modes.FluidMass, 1e-8);
        modes.Skip(3).Should().OnlyContain(mode => mode.ParticipationFactor.Length < 1e-5);
    }

    [Fact]
    public void Pressure_in_a_sealed_cavity_is_the_limit_of_a_stiff_acoustic_one()
    {
        (Region, Region) parts = Shapes.Frame(8, 7);
        double[] Pressures(double? soundSpeed)
        {
            CoupledModel model = Frame(parts, supported: true, soundSpeed);
            return [.. model.Modes(4).SelectMany(mode => mode.Pressure(model.Fluids[0]).Values.ToArray())];
        }

        double[] incompressible = Pressures(null);
        Matrices.LargestDifference(Pressures(1e7), incompressible).Should().BeLessThan(1e-5 * incompressible.Max(Math.Abs));
    }

    [Theory]
    [InlineData(8000.0)]
    [InlineData(0.0)]
    public void A_piston_on_a_closed_pipe_has_its_closed_form_with_pressure_in_compression(double spring)
    {
        const double Area = 0.1, Length = 3, Density = 1.2, Speed = 340, Mass = 0.5;
        Mesh mesh = Mesh.FromBlocks(Block.Rectangle("piston", new(-0.01, 0), new(0, Area), 1, 1), Block.Rectangle("air", new(0, 0), new(Length, Area), 60, 1));
        var model = new CoupledModel();
        StructurePart piston = model.AddSolid(mesh["piston"], new Elastic(1e10, 0, 0)).Fix("piston", Axes.Y).AddSprings("piston.left", new(spring, 0)).AddMass("piston", Mass);
        FluidPart air = model.AddFluid(mesh["air"], new Fluid(Density, Speed));
        ModalResult modes = model.Modes(4);

        foreach (Mode mode in modes)
        {
            // k − mω² + ρcAω·cot(ωL/c) = 0 has one root between each two poles.
            double pole = Math.PI * Speed / Length, omega = Brent.FindRoot(
                w => spring - Mass * w * w + Density * Speed * Area * w / Math.Tan(w * Length / Speed), (mode.Number - 1 + 1e-9) * pole, (mode.Number - 1e-9) * pole, 1e-6);
            mode.RadiansPerSecond.ShouldBeNear(omega, 1e-5);
            mode.Period.ShouldBeNear(2 * Math.PI / omega, 1e-5);
            double stroke = mode.Displacement(piston).At(new(0, 0.05)).Vector.X;
            mode.Pressure(air).At(new(Length, 0.05)).Scalar.ShouldBeNear(Density * Speed * omega * stroke / Math.Sin(omega * Length / Speed), 1e-3);
            mode.Displacement(air).At(new(0.5, 0.05)).Vector.X.ShouldBeNear(stroke * Math.Sin(omega * (Length - 0.5) / Speed) / Math.Sin(omega * Length / Speed), 5e-3);
        }
    }

    [Fact]
    public void Two_fluids_on_either_side_of_a_piston_both_load_it()
    {
        Mesh Bar(string name, double from, double to, int cells) => Mesh.FromBlocks(Block.Rectangle(name, new(from, 0), new(to, 0.5), cells, cells));
        var model = new CoupledModel();
        model.AddSolid(Bar("piston", 0, 0.1, 2).All, new Elastic(1e13, 0, 2000)).Fix("piston", Axes.Y).AddSprings("piston", new(1e6, 0));
        model.AddFluid(Bar("oil", -2, 0, 3).All, new Fluid(800), new() { Order = 1 }).ZeroPressure("oil.left");
        model.AddFluid(Bar("water", 0.1, 1.1, 5).All, new Fluid(1000)).ZeroPressure("water.right");
        ModalResult modes = model.Modes(1);

        const double Mass = 100 + 800 + 500;
        modes[0].RadiansPerSecond.ShouldBeNear(Math.Sqrt(1e6 / Mass), 1e-6);
        modes[0].EffectiveMass.X.ShouldBeNear(Mass, 1e-6);
        modes[0].Energy.SolidKinetic.ShouldBeNear(100 / Mass, 1e-6);
        modes.Interfaces.Select(wetted => (wetted.Solid, wetted.Fluid)).Should().Equal(("piston", "oil"), ("piston", "water"));
    }

    [Fact]
    public void Wall_modes_are_found_above_the_sloshing_modes_of_an_elastic_tank()
    {
        CoupledModel Tank(bool waves, bool sliding = false)
        {
            var model = new CoupledModel { Gravity = new(0, -9.81) };
            model.AddSolid(Mesh.FromBlocks(Block.Rectangle("wall", new(1, 0), new(1.02, 1.2), 1, 30)).All, Shapes.Steel).Fix("wall.bottom", sliding ? Axes.Y : Axes.All);
            FluidPart water = model.AddFluid(Mesh.FromBlocks(Block.Rectangle("water", new(0, 0), new(1, 1), 24, 20)).All, new Fluid(1000, 1480));
            _ = waves ? water.FreeSurface("water.top") : water.ZeroPressure("water.top");
            return model;
        }

        ModalResult low = Tank(waves: true).Modes(3);
        low.Should().OnlyContain(mode => mode.Kind == ModeKind.Sloshing && mode.Energy.Gravity > 0.99);
        low[0].Hertz.Should().BeInRange(0.995 * 0.8819, 0.8819);
        ModalResult high = Tank(waves: true).Modes(new ModalOptions { Count = 3, AboveHertz = 30 });
        high.Hertz().ShouldBeNear(Tank(waves: false).Modes(new ModalOptions { Count = 3, AboveHertz = 30 }).Hertz(), 0.003);
        high[0].Kind.Should().Be(ModeKind.Structural);

        // A wall that slides freely is held by the level of the water.
        Tank(waves: true, sliding: true).Modes(2)[0].Should().Match<Mode>(mode => mode.Kind == ModeKind.Sloshing && mode.Hertz > 0.3 && mode.Hertz < 0.8);
    }

    [Fact]
    public void Results_do_not_depend_on_the_threads()
    {
        CoupledModel model = Frame(Shapes.Frame(48, 41), supported: false, 1430);
        double[] Run(int threads) => [.. model.Modes(new ModalOptions { Count = 8, Threads = threads }).SelectMany(mode => mode.Unknowns.Append(mode.Hertz))];
        Run(3).SequenceEqual(Run(1)).Should().BeTrue();
    }

    [Fact]
    public void A_free_can_of_water_on_curved_meshes_that_do_not_match_has_six_rigid_modes()
    {
        Block Tube(double bottom, double top, int layers) =>
            Block.Mapped("can", p => ((1 + 0.1 * p.X) * Shapes.Polar(2 * Math.PI * p.Y)) with { Z = bottom + (top - bottom) * p.Z }, 1, 12, layers) with { CellType = CellType.Hexahedron20 };
        Mesh can = Mesh.FromBlocks(
            [Tube(-0.1, 0, 1), Tube(0, 1, 3), Tube(1, 1.1, 1), .. Shapes.Disc("can", 1, 3, CellType.Hexahedron20, 1, -0.1, 0), .. Shapes.Disc("can", 1, 3, CellType.Hexahedron20, 1, 1, 1.1)]);
        ModalResult Modes(int cells, double turn)
        {
            var model = new CoupledModel();
            model.AddSolid(can.All, Shapes.Steel);
            model.AddFluid(Mesh.FromBlocks(Shapes.Disc("water", 1, cells, CellType.Hexahedron27, cells, 0, 1, turn)).All, new Fluid(1000, 1480));
            return model.Modes(9);
        }

        ModalResult apart = Modes(4, 0.2);
        apart.Count(mode => mode.Kind == ModeKind.Rigid).Should().Be(6);
        apart.Hertz().ShouldBeNear(Modes(3, 0).Hertz(), 0.003);
    }

    [ReferenceDataFact]
    public void The_concrete_basin_has_the_frequencies_of_FreeFEM()
    {
        Mesh mesh = MeshFile.Read(ReferenceData.PathOf("bench/tank3d-coarse.msh"));
        var model = new CoupledModel();
        model.AddSolid(mesh["wall"], new Elastic(30e9, 0.2, 2400)).Fix("base");
        model.AddFluid(mesh["water"], new Fluid(1000)).ZeroPressure("surface");
        double[] hertz = model.Modes(20).Hertz();
        new[] { hertz[0], hertz[1], hertz[2], hertz[19] }.ShouldBeNear([13.3387332, 14.4873612, 23.3584451, 94.06882], 1e-7);
    }

    /// <summary>The frame in units of which a metre is so many lengths and a kilogram so many masses.</summary>
    private static CoupledModel Frame((Region Frame, Region Water) parts, bool supported, double? soundSpeed, double length = 1, double mass = 1)
    {
        var model = new CoupledModel();
        SolidPart frame = model.AddSolid(parts.Frame, new Elastic(144e9 * mass / length, 0.35, 7700 * mass / Math.Pow(length, 3)));
        if (supported) frame.Fix("base");
        model.AddFluid(parts.Water, new Fluid(1000 * mass / Math.Pow(length, 3), soundSpeed * length));
        return model;
    }
}
