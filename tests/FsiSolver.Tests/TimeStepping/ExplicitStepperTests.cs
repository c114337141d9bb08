using FsiSolver.TimeStepping;

namespace FsiSolver.Tests.TimeStepping;

public class ExplicitStepperTests
{
    [Theory]
    [InlineData(false, 4)]
    [InlineData(true, 2)]
    public void Each_rule_is_of_fourth_order_at_its_number_of_evaluations_and_allocates_nothing(bool adams, int evaluations)
    {
        double Error(int steps)
        {
            var system = new Riccati();
            ExplicitStepper stepper = adams ? new AdamsStepper(system, 2.0 / steps, [1]) : new RungeKuttaStepper(system, 2.0 / steps, [1]);
            for (int i = 0; i < 4; i++) stepper.Step();
            (long bytes, int calls) = (GC.GetAllocatedBytesForCurrentThread(), system.Calls);
            double error = 0;
            for (int i = 4; i < steps; i++, error = Math.Max(error, Math.Abs(stepper.State[0] - 1 / (1 + stepper.Time * stepper.Time)))) stepper.Step();
            (GC.GetAllocatedBytesForCurrentThread() - bytes).Should().BeLessThan(steps);
            (system.Calls - calls).Should().Be(evaluations * (steps - 4));
            stepper.Rate[0].ShouldBeNear(-2 * stepper.Time * stepper.State[0] * stepper.State[0], 1e-15);
            return error;
        }

        Math.Log2(Error(200) / Error(400)).Should().BeApproximately(4, 0.1);
    }

    /// <summary>u̇ = −2t·u², with the solution 1/(1 + t²).</summary>
    private sealed class Riccati : IFirstOrderSystem
    {
        public int Calls { get; private set; }

        public void Rates(double time, ReadOnlySpan<double> state, Span<double> rates) => (rates[0], Calls) = (-2 * time * state[0] * state[0], Calls + 1);
    }
}
