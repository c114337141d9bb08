namespace FsiSolver.TimeStepping;

/// <summary>M·a + C·v + K·x = f, as a time stepper sees it. Constraints on the accelerations are the business of its solver.</summary>
public interface ISecondOrderSystem
{
    /// <summary>The length of x.</summary>
    int Size { get; }

    /// <summary>Whether an unknown has a mass. One without is kept in equilibrium from the start.</summary>
    bool HasMass(int unknown) => true;

    /// <summary>residual −= M·a + C·v + K·x. An empty a stands for zero. Under an explicit rule the forces may be nonlinear.</summary>
    void SubtractForces(ReadOnlySpan<double> x, ReadOnlySpan<double> v, ReadOnlySpan<double> a, Span<double> residual);

    /// <summary>Factors mass·M + damping·C + stiffness·K.</summary>
    IStepSolver Factor(double mass, double damping, double stiffness);
}

/// <summary>The factored matrix of a time step.</summary>
public interface IStepSolver : IDisposable
{
    /// <summary>Replaces a residual by the accelerations that balance it.</summary>
    void Solve(Span<double> residual);
}
