using System.Numerics.Tensors;
using FsiSolver.Sparse;
using FsiSolver.TimeStepping;

namespace FsiSolver.Sloshing;

/// <summary>
/// Potential flow relative to a shaken tank. The state is the elevation ζ and then the potential ψ at the nodes of the surface, and
/// the rates are those of the flux scheme. Other members refer to the state that the rates were last found for.
/// </summary>
internal class FreeSurfaceFlow : IFirstOrderSystem, IDisposable
{
    /// <summary>Beyond a slope of 80° a surface is about to overturn.</summary>
    private const double Steepest = 5.67;

    /// <summary>The share of the still depth over the floor or a baffle that a trough must leave.</summary>
    private const double Shallowest = 0.05;

    private readonly SloshingOptions options;
    private readonly double[] flux;
    private readonly double filterRate;

    public FreeSurfaceFlow(SloshingTank tank, SloshingOptions options, ISparseSolver solver, Workers workers)
    {
        (Tank, this.options, Liquid) = (tank, options, new(tank, solver, workers));
        (Surface, Count, Potential) = (new(Liquid.SurfaceX), Liquid.Surface.Length, new double[Liquid.Space.Size]);
        (flux, Elevation, Rise, SurfacePotential) = (new double[Count], new double[Count], new double[Count], new double[Count]);
        filterRate = Require.NotNegative(options.Filter, "The filter") * Math.Sqrt(Require.Positive(tank.Gravity, "Gravity") * Math.PI / tank.Width * Math.Tanh(Math.PI * tank.Depth / tank.Width));
    }

    public SloshingTank Tank { get; }

    public MovingLiquid Liquid { get; }

    public SurfaceSpace Surface { get; }

    /// <summary>The nodes of the surface.</summary>
    public int Count { get; }

    public double[] Elevation { get; }

    /// <summary>∂ζ/∂t, from the flux.</summary>
    public double[] Rise { get; }

    /// <summary>φ at all nodes.</summary>
    public double[] Potential { get; }

    /// <summary>The acceleration of the tank, with gravity added to its y.</summary>
    public Vector3D Acceleration { get; private set; }

    /// <summary>The sum of the magnitudes of the shifts of level that have kept the volume.</summary>
    public double Corrections { get; protected set; }

    protected double[] SurfacePotential { get; }

    /// <exception cref="WaveLimitException">The surface has left what the model can describe.</exception>
    public void Rates(double time, ReadOnlySpan<double> state, Span<double> rates)
    {
        RequireDescribed(time, state[..Count]);
        Acceleration = new(options.Horizontal?.Acceleration.At(time) ?? 0, Tank.Gravity + (options.Vertical?.Acceleration.At(time) ?? 0));
        if (!Acceleration.IsFinite) throw new InvalidInputException($"The shaking is not finite at time {time.Show()}. Correct its signal.");
        state[..Count].CopyTo(Elevation);
        state[Count..].CopyTo(SurfacePotential);
        Liquid.MoveTo(Elevation);
        Liquid.Extend(SurfacePotential, Potential);
        Liquid.Flux(Potential, flux);
        flux.CopyTo(Rise, 0);
        Surface.Project(Rise);
        SurfaceRates(rates[..Count], rates[Count..]);
    }

    public virtual void Correct(Span<double> state)
    {
    }

    /// <summary>∂φ/∂t at fixed points, on the surface, where the pressure is zero; or, following the surface up and down, ∂ψ/∂t.</summary>
    public void Bernoulli(bool following, Span<double> values)
    {
        values.Clear();
        for (int point = 0; point < Surface.Points; point++)
        {
            ((double height, double slope), double along, double rise) = (Surface.At(point, Elevation), Surface.At(point, SurfacePotential).Slope, Surface.At(point, Rise).Value);
            double kinetic = (following ? rise * (rise + slope * along) : 0) - 0.5 * (along * along + rise * rise);
            Surface.AddLoad(point, kinetic / (1 + slope * slope) - Vector3D.Dot(Acceleration, new(Surface.Place(point), height)), values);
        }

        Surface.Project(values);
    }

    /// <summary>The largest step at which the shortest wave on the still tank and its filter are stable, for a rule that takes |λ|·Δt up to a bound.</summary>
    public double StepLimit(double bound)
    {
        // Power iteration on the map from the potential on the surface to its rise.
        double[] values = [.. Enumerable.Range(0, Count).Select(i => i % 2 - 0.5 + 0.1 * Math.Sin(i))];
        double wavenumber = 0;
        Liquid.MoveTo(new double[Count]);
        for (int iteration = 0; iteration < 30; iteration++)
        {
            Liquid.Extend(values, Potential);
            Liquid.Flux(Potential, values);
            Surface.Project(values);
            TensorPrimitives.Divide(values, wavenumber = TensorPrimitives.Norm(values), values);
        }

        return bound / double.Hypot(Math.Sqrt(Tank.Gravity * wavenumber), options.Scheme == SloshingScheme.Flux ? filterRate : 0);
    }

    /// <summary>The kinetic energy relative to the tank, and the potential energy in gravity above that at rest.</summary>
    public double Energy()
    {
        double sum = TensorPrimitives.Dot<double>(flux, SurfacePotential);
        for (int point = 0; point < Surface.Points; point++) sum += Tank.Gravity * Surface.Weight(point) * Math.Pow(Surface.At(point, Elevation).Value, 2);
        return 0.5 * Tank.Density * sum;
    }

    public void Dispose()
    {
        Liquid.Dispose();
        Surface.Dispose();
    }

    protected virtual void SurfaceRates(Span<double> elevation, Span<double> potential)
    {
        Rise.CopyTo(elevation);
        Bernoulli(following: true, potential);

        // Without dissipation the surface goes saw-toothed, and the sooner the finer the mesh.
        Surface.Filter(Elevation, filterRate, elevation);
        Surface.Filter(SurfacePotential, filterRate, potential);
    }

    private void RequireDescribed(double time, ReadOnlySpan<double> elevation)
    {
        double[] x = Liquid.SurfaceX;
        for (int i = 1; i < Count; i++)
        {
            if (Math.Abs(elevation[i] - elevation[i - 1]) < Steepest * (x[i] - x[i - 1])) continue;
            throw Limit(time, new(x[i], elevation[i]), "is about to overturn", "Potential flow ends here; if the waves are still low, the step is too large.");
        }

        for (int i = 0; i < Count; i++)
        {
            if (elevation[i] > (1 - Shallowest) * Liquid.Grid.Base) continue;
            throw Limit(time, new(x[i], elevation[i]), $"reaches {(Tank.Baffles.Count > 0 ? "the level of a baffle" : "the floor")}", "Shake the tank less, or end the run sooner.");
        }
    }

    private static WaveLimitException Limit(double time, Vector3D place, string what, string cure) =>
        new($"At time {time.Show()} the surface {what}, at x = {place.X.Show(4)} and a height of {place.Y.Show(4)}. {cure}", time, place);
}
