using FsiSolver.Analyses;
using FsiSolver.Meshes;
using FsiSolver.Models;
using FsiSolver.TimeStepping;
using MathNet.Numerics;

namespace FsiSolver.Samples;

/// <summary>A rigid wall that shakes a reservoir 80 m deep from rest, and the series of Chopra (1967) for its pressure.</summary>
internal static class RigidDam
{
    public const double Depth = 80;

    public static CoupledModel Model(FluidFormulation formulation, double cell, double depths = 3, bool absorbing = true)
    {
        Mesh mesh = Mesh.FromBlocks(Block.Rectangle("water", new(0, 0), new(depths * Depth, Depth), (int)(depths * Depth / cell), (int)(Depth / cell)));
        var model = new CoupledModel();
        FluidPart water = model.AddFluid(mesh["water"], new Fluid(1000, 1500), new() { Formulation = formulation }).ZeroPressure("water.top");
        if (absorbing) water.Absorbing("water.right");
        return model;
    }

    /// <summary>Two seconds of sin 4πt m/s² into the water, with the probe "wall" at half depth.</summary>
    public static History Shake(CoupledModel model) =>
        model.Transient(new() { Step = 0.005, Duration = 2, Loads = [Load.Ground(Vector3D.UnitX, Signal.Sine(1, 2))], Probes = [Probe.Pressure("wall", new(0, Depth / 2))] });

    /// <summary>p = (4ρc/π)·Σ ± cos(λy)/(2n − 1)·∫ a(τ)·J₀(λc(t − τ)) dτ, at the times of <see cref="Shake"/>.</summary>
    public static double[] Chopra()
    {
        const int Substeps = 25;
        const double Interval = 0.005 / Substeps;
        double[] kernel =
        [
            .. Enumerable.Range(0, 400 * Substeps).Select(k => Enumerable.Range(1, 40).Sum(n => (2 * n - 1) * Math.PI / (2 * Depth) is var wave
                ? Math.Pow(-1, n - 1) * Math.Cos(wave * Depth / 2) / (2 * n - 1) * SpecialFunctions.BesselJ(0, wave * 1500 * (k + 0.5) * Interval)
                : 0)),
        ];
        return [.. Enumerable.Range(0, 401).Select(i => 4 * 1000 * 1500 / Math.PI * Interval * Enumerable.Range(0, i * Substeps).Sum(k => kernel[k] * Math.Sin(4 * Math.PI * (i * Substeps - k - 0.5) * Interval)))];
    }

    public static void Run(Report report)
    {
        double[] exact = Chopra();
        History potential = Shake(Model(FluidFormulation.Potential, 10)), displacement = Shake(Model(FluidFormulation.Displacement, 10));
        report.Table("Rigid dam against Chopra, 10 m cells");
        foreach ((string name, History history) in new[] { ("potential", potential), ("displacement", displacement) })
        {
            report.Check($"{name}: peak pressure (kPa)", history.Peak("wall") / 1000, 61.86, 0.01);
            report.CheckBelow($"{name}: Geers error", GeersError.Of(history["wall"], exact).Comprehensive, 0.04);
        }

        report.Chart("rigid-dam.png", "time (s)", "pressure at half depth (Pa)", potential.Times, ("Chopra", exact), ("potential", [.. potential["wall"]]), ("displacement", [.. displacement["wall"]]));
    }
}
