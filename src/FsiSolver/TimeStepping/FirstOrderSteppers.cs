using System.Numerics.Tensors;

namespace FsiSolver.TimeStepping;

/// <summary>u̇ = f(t, u).</summary>
public interface IFirstOrderSystem
{
    /// <summary>Writes f(t, u). A stepper's last call in each step is for the new state, so a system may keep what it worked out there.</summary>
    void Rates(double time, ReadOnlySpan<double> state, Span<double> rates);

    /// <summary>May correct the state at the end of each step, as to keep an invariant. By default it does nothing.</summary>
    void Correct(Span<double> state)
    {
    }
}

/// <summary>Steps a first-order system explicitly, at a fixed step from time 0. A step allocates nothing. One thread may use it at a time.</summary>
public abstract class ExplicitStepper
{
    private readonly double[] state;
    private readonly double[] rate;
    private readonly double[] trial;
    private readonly double[] slope;
    private readonly double[] sum;
    private readonly IFirstOrderSystem system;
    private readonly double step;

    private protected ExplicitStepper(IFirstOrderSystem system, double step, ReadOnlySpan<double> initial)
    {
        ArgumentNullException.ThrowIfNull(system);
        (this.system, this.step, state) = (system, Require.Positive(step, "The time step"), initial.ToArray());
        (rate, trial, slope, sum) = (new double[state.Length], new double[state.Length], new double[state.Length], new double[state.Length]);
        system.Rates(0, state, rate);
    }

    /// <summary>The time of the present state.</summary>
    public double Time => Steps * step;

    /// <summary>u.</summary>
    public ReadOnlySpan<double> State => state;

    /// <summary>f(t, u).</summary>
    public ReadOnlySpan<double> Rate => rate;

    private protected long Steps { get; private set; }

    /// <summary>Advances by one step.</summary>
    public void Step()
    {
        Average(sum);
        TensorPrimitives.MultiplyAdd(sum, step, state, state);
        Steps++;
        system.Correct(state);
        system.Rates(Time, state, rate);
    }

    /// <summary>The mean rate over the next step; by default that of the classical Runge–Kutta rule.</summary>
    private protected virtual void Average(Span<double> mean)
    {
        TensorPrimitives.Divide(rate, 6, mean);
        TensorPrimitives.MultiplyAdd(RateAhead(0.5, rate), 1.0 / 3, mean, mean);
        TensorPrimitives.MultiplyAdd(RateAhead(0.5, slope), 1.0 / 3, mean, mean);
        TensorPrimitives.MultiplyAdd(RateAhead(1, slope), 1.0 / 6, mean, mean);
    }

    /// <summary>The rate after moving along a direction for a share of a step.</summary>
    private protected ReadOnlySpan<double> RateAhead(double share, ReadOnlySpan<double> direction)
    {
        TensorPrimitives.MultiplyAdd(direction, share * step, state, trial);
        system.Rates(Time + share * step, trial, slope);
        return slope;
    }
}

/// <summary>The classical Runge–Kutta rule: fourth order, with four evaluations in a step.</summary>
/// <param name="system">What to step.</param>
/// <param name="step">The time step, which must be positive.</param>
/// <param name="initial">u at time 0.</param>
public sealed class RungeKuttaStepper(IFirstOrderSystem system, double step, ReadOnlySpan<double> initial) : ExplicitStepper(system, step, initial);

/// <summary>The Adams–Bashforth–Moulton predictor–corrector: fourth order, with two evaluations in a step, after three Runge–Kutta steps.</summary>
/// <param name="system">What to step.</param>
/// <param name="step">The time step, which must be positive.</param>
/// <param name="initial">u at time 0.</param>
public sealed class AdamsStepper(IFirstOrderSystem system, double step, ReadOnlySpan<double> initial) : ExplicitStepper(system, step, initial)
{
    private readonly double[][] past = [new double[initial.Length], new double[initial.Length], new double[initial.Length], new double[initial.Length]];

    private protected override void Average(Span<double> mean)
    {
        Rate.CopyTo(past[Steps % 4]);
        if (Steps < 3)
        {
            base.Average(mean);
            return;
        }

        mean.Clear();
        AddPast([55, -59, 37, -9], mean);
        TensorPrimitives.Multiply(RateAhead(1, mean), 9.0 / 24, mean);
        AddPast([19, -5, 1], mean);
    }

    private void AddPast(ReadOnlySpan<double> weights, Span<double> mean)
    {
        for (int age = 0; age < weights.Length; age++) TensorPrimitives.MultiplyAdd(past[(Steps - age) % 4], weights[age] / 24, mean, mean);
    }
}
