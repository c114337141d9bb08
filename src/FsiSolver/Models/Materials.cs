using FsiSolver.Solids;

namespace FsiSolver.Models;

/// <summary>An isotropic linear elastic material, in any consistent units. Immutable.</summary>
public sealed record Elastic
{
    /// <summary>Checks the constants.</summary>
    /// <param name="youngsModulus">Positive; in SI units, Pa.</param>
    /// <param name="poissonRatio">Above −1 and below 0.5.</param>
    /// <param name="density">In SI units, kg/m³. Zero makes a part without mass of its own.</param>
    /// <exception cref="InvalidInputException">No material has these constants.</exception>
    public Elastic(double youngsModulus, double poissonRatio, double density)
    {
        YoungsModulus = Require.Positive(youngsModulus, "Young's modulus");
        PoissonRatio = poissonRatio is > -1 and < 0.5
            ? poissonRatio
            : throw new InvalidInputException($"Poisson's ratio is {poissonRatio.Show()}; it must be above -1 and below 0.5. For rubber, use 0.49.");
        Density = Require.NotNegative(density, "The density");
    }

    /// <summary>Young's modulus.</summary>
    public double YoungsModulus { get; }

    /// <summary>Poisson's ratio.</summary>
    public double PoissonRatio { get; }

    /// <summary>The mass per volume.</summary>
    public double Density { get; }

    internal ElasticityForm Form => ElasticityForm.Isotropic(YoungsModulus, PoissonRatio);
}

/// <summary>An inviscid fluid at rest, in any consistent units. Immutable.</summary>
public sealed record Fluid
{
    /// <summary>Checks the constants.</summary>
    /// <param name="density">In SI units, kg/m³. Zero leaves the fluid out of the analysis.</param>
    /// <param name="soundSpeed">In SI units, m/s. Leave it out for an incompressible fluid.</param>
    /// <exception cref="InvalidInputException">No fluid has these constants.</exception>
    public Fluid(double density, double? soundSpeed = null)
    {
        Density = Require.NotNegative(density, "The density");
        SoundSpeed = soundSpeed is double speed ? Require.Positive(speed, "The speed of sound", " Leave it out for an incompressible fluid.") : null;
    }

    /// <summary>The mass per volume.</summary>
    public double Density { get; }

    /// <summary>The speed of sound, or null if the fluid is incompressible.</summary>
    public double? SoundSpeed { get; }
}
