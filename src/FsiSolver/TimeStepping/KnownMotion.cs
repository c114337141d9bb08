namespace FsiSolver.TimeStepping;

/// <summary>One coordinate whose motion is given. It is integrated by the rule of the run, so that it does not drift from what it drives.</summary>
internal sealed class KnownMotion(NewmarkRule rule, double step, Signal signal, bool isAcceleration)
{
    public double Displacement { get; private set; }

    public double Velocity { get; private set; }

    public double Acceleration { get; private set; }

    public void Start() => Acceleration = isAcceleration ? signal.At(0) : Curvature(0);

    /// <summary>Advances to a time, one step on.</summary>
    public void Advance(double time)
    {
        double x = Displacement + step * Velocity + (0.5 - rule.Beta) * step * step * Acceleration, v = Velocity + (1 - rule.Gamma) * step * Acceleration;

        // A given displacement is met by aiming each acceleration at the step after it. Meeting it at once would make them alternate.
        Acceleration = isAcceleration
            ? ((1 - rule.AlphaF) * signal.At(time) + rule.AlphaF * signal.At(time - step) - rule.AlphaM * Acceleration) / (1 - rule.AlphaM)
            : (signal.At(time + step) - rule.Beta * step * step * Curvature(time + step) - x - step * v) / ((rule.Gamma + 0.5) * step * step);
        (Displacement, Velocity) = (x + rule.Beta * step * step * Acceleration, v + rule.Gamma * step * Acceleration);
    }

    private double Curvature(double time) => (signal.At(time + step) - 2 * signal.At(time) + signal.At(Math.Abs(time - step))) / (step * step);
}
