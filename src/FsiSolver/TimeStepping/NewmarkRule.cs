namespace FsiSolver.TimeStepping;

/// <summary>A member of the Newmark family, or of its generalized-α extension (Chung and Hulbert 1993). Immutable.</summary>
public sealed record NewmarkRule
{
    private NewmarkRule(double beta, double gamma, double alphaM, double alphaF) => (Beta, Gamma, AlphaM, AlphaF) = (beta, gamma, alphaM, alphaF);

    /// <summary>β = ¼, γ = ½: second order, stable at any step, and it keeps the energy of a linear system.</summary>
    public static NewmarkRule Trapezoidal { get; } = Newmark(0.25, 0.5);

    /// <summary>β = 0, γ = ½: second order and explicit, stable for ω·Δt ≤ 2.</summary>
    public static NewmarkRule CentralDifference { get; } = Newmark(0, 0.5);

    /// <summary>The weight of the new acceleration in the displacement.</summary>
    public double Beta { get; }

    /// <summary>The weight of the new acceleration in the velocity.</summary>
    public double Gamma { get; }

    /// <summary>The weight of the old step in the inertia.</summary>
    public double AlphaM { get; }

    /// <summary>The weight of the old step in the other forces.</summary>
    public double AlphaF { get; }

    /// <summary>The largest stable ω·Δt without damping; infinite if there is none.</summary>
    public double StabilityLimit => Beta >= Gamma / 2 - 1e-14 ? double.PositiveInfinity : 1 / Math.Sqrt(Gamma / 2 - Beta);

    /// <summary>Any stable member. With γ above ½ it damps, and is of first order.</summary>
    /// <exception cref="InvalidInputException">β is not between 0 and 1, or γ not between ½ and 1.</exception>
    public static NewmarkRule Newmark(double beta, double gamma) => beta is >= 0 and <= 1 && gamma is >= 0.5 and <= 1
        ? new(beta, gamma, 0, 0)
        : throw new InvalidInputException($"Newmark's rule has beta = {beta.Show()} and gamma = {gamma.Show()}; give beta from 0 to 1, and gamma from 0.5 to 1.");

    /// <summary>Second order and stable at any step; it damps what the step cannot resolve.</summary>
    /// <param name="spectralRadius">The share of such a vibration that survives a step: 1 for all, 0 for none.</param>
    /// <exception cref="InvalidInputException">The radius is not between 0 and 1.</exception>
    public static NewmarkRule GeneralizedAlpha(double spectralRadius)
    {
        if (spectralRadius is not (>= 0 and <= 1)) throw new InvalidInputException($"The spectral radius is {spectralRadius.Show()}; give one from 0 to 1, such as 0.8.");
        double alphaM = (2 * spectralRadius - 1) / (spectralRadius + 1), alphaF = spectralRadius / (spectralRadius + 1), gamma = 0.5 - alphaM + alphaF;
        return new((gamma + 0.5) * (gamma + 0.5) / 4, gamma, alphaM, alphaF);
    }
}
