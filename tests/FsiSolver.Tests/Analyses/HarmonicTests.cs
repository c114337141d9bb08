using System.Numerics;
using FsiSolver.Analyses;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.Samples;

namespace FsiSolver.Tests.Analyses;

public class HarmonicTests
{
    [Theory]
    [InlineData(FluidFormulation.Potential, 0.01, new[] { 0.7425, 0.6103, 0.5428 }, 0.01)]
    [InlineData(FluidFormulation.Displacement, 0.01, new[] { 0.7425, 0.6103, 0.5428 }, 0.01)]
    [InlineData(FluidFormulation.Potential, 2, new[] { 0.8273, 0.6714, 0.5975 }, 0.02)]
    [InlineData(FluidFormulation.Displacement, 2, new[] { 0.8273, 0.6714, 0.5975 }, 0.02)]
    public void A_rigid_dam_has_the_pressures_of_the_series(FluidFormulation formulation, double hertz, double[] expected, double tolerance)
    {
        CoupledModel model = RigidDam.Model(formulation, 5, depths: 6);
        HarmonicResult result = model.Harmonic(new()
        {
            Hertz = [hertz],
            Loads = [Load.Ground(Vector3D.UnitX)],
            Probes = [Probe.Pressure("base", default), Probe.Pressure("middle", new(0, 40)), Probe.Force("force", model.Fluids[0], "water.left", -Vector3D.UnitX)],
        });
        new[] { result["base"][0].Real / 8e4, result["middle"][0].Real / 8e4, result["force"][0].Real / 8e4 / 80 }.ShouldBeNear(expected, tolerance);
    }

    [Theory]
    [InlineData(FluidFormulation.Potential, 1e-5)]
    [InlineData(FluidFormulation.Displacement, 3e-3)]
    public void An_absorptive_bottom_bounds_the_resonance_of_vertical_shaking(FluidFormulation formulation, double tolerance)
    {
        var model = new CoupledModel();
        FluidPart water = model.AddFluid(Mesh.FromBlocks(Block.Rectangle("water", new(0, 0), new(10, 80), 1, 80)).All, new Fluid(1000, 1500), new() { Formulation = formulation })
            .ZeroPressure("water.top").AbsorptiveBottom("water.bottom", 0.6);
        double[] hertz = [1, 4.6875, 7];
        HarmonicResult result = model.Harmonic(new() { Hertz = hertz, Loads = [Load.Ground(Vector3D.UnitY)], Probes = [Probe.Pressure("p", new(5, 0))], KeepFields = true });
        foreach ((int i, double k) in hertz.Select(f => 2 * Math.PI * f / 1500).Index())
        {
            // Fenves and Chopra (1984), with the admittance (1 − α)/(1 + α).
            Complex exact = 1000 / k * Math.Sin(80 * k) / new Complex(Math.Cos(80 * k), 0.25 * Math.Sin(80 * k));
            (result["p"][i] / exact - 1).Magnitude.Should().BeLessThan(tolerance);
            result.Pressure(water, i).Imaginary.At(new(5, 0)).Scalar.Should().BeApproximately(result["p"][i].Imaginary, 1e-9 * exact.Magnitude);
        }
    }

    [Fact]
    public void A_mass_on_springs_has_its_transmissibility_with_each_kind_of_damping()
    {
        const double Mass = 2, Spring = 800, Dashpot = 3, Loss = 0.04;
        var model = new CoupledModel();
        StructurePart block = model.AddSolid(Mesh.FromBlocks(Block.Rectangle("block", new(0, 0), new(1, 1), 1, 1)).All, new Elastic(1e10, 0, Mass), new() { Order = 1 })
            .Fix("block", Axes.Y).AddSprings("block.left", new(Spring, 0)).AddDashpots("block.left", new(Dashpot, 0));
        HarmonicResult result = model.Harmonic(new()
        {
            Hertz = [1, 3.2, 6],
            Loads = [Load.Ground(Vector3D.UnitX)],
            Damping = new(0.5, 0.001),
            LossFactor = Loss,
            TotalMotion = true,
            Probes = [Probe.Acceleration("a", new(0.5, 0.5), Vector3D.UnitX), Probe.Force("f", block, "block.left", Vector3D.UnitX)],
        });
        foreach ((int i, double omega) in result.Hertz.Select(f => 2 * Math.PI * f).Index())
        {
            Complex holder = new(Spring, Loss * Spring + omega * (Dashpot + 0.001 * Spring)), relative = -Mass / (holder + new Complex(-omega * omega * Mass, 0.5 * omega * Mass));
            (result["a"][i] / (1 - omega * omega * relative) - 1).Magnitude.Should().BeLessThan(1e-5);
            (result["f"][i] / (holder * relative) - 1).Magnitude.Should().BeLessThan(1e-5);
        }
    }

    [Theory]
    [InlineData(FluidFormulation.Potential, 1e-4)]
    [InlineData(FluidFormulation.Displacement, 0.01)]
    public void An_oblique_wave_passes_through_absorbing_boundaries_undisturbed(FluidFormulation formulation, double tolerance)
    {
        var model = new CoupledModel();
        FluidPart air = model.AddFluid(Shapes.Unit(FsiSolver.Elements.CellType.Quadrilateral4, 30).All, new Fluid(1.2, 340), new() { Formulation = formulation }).Absorbing("skin");
        HarmonicResult result = model.Harmonic(new() { Hertz = [200], Loads = [Load.PlaneWave(air, new(3, 4), default)], Probes = [Probe.Pressure("p", new(0.7, 0.4))] });
        (result["p"][0] - Complex.FromPolarCoordinates(1, -2 * Math.PI * 200 / 340 * 0.74)).Magnitude.Should().BeLessThan(tolerance);
    }

    [Fact]
    public void A_solid_bar_with_an_absorbing_end_is_a_dashpot_to_pressure_and_shear_waves()
    {
        foreach ((Vector3D along, Axes held, double modulus) in new[] { (Vector3D.UnitX, Axes.Y, 1.2), (Vector3D.UnitY, Axes.X, 0.4) })
        {
            var model = new CoupledModel();
            StructurePart bar = model.AddSolid(Mesh.FromBlocks(Block.Rectangle("bar", new(0, 0), new(5, 0.5), 60, 1)).All, new Elastic(1, 0.25, 2)).Fix("bar", held).Absorbing("bar.right");
            Complex force = model.Harmonic(new() { Hertz = [0.2], Loads = [Load.Motion(bar, "bar.left", along)], Probes = [Probe.Force("f", bar, "bar.left", along)] })["f"][0];
            (force / new Complex(0, -0.4 * Math.PI * 0.5 * Math.Sqrt(2 * modulus)) - 1).Magnitude.Should().BeLessThan(1e-4);
        }
    }
}
