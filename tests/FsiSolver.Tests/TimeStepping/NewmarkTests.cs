using FsiSolver.Sparse;
using FsiSolver.TimeStepping;

namespace FsiSolver.Tests.TimeStepping;

public class NewmarkTests
{
    private static readonly Dictionary<string, NewmarkRule> Rules = new()
    {
        ["trapezoidal"] = NewmarkRule.Trapezoidal,
        ["central"] = NewmarkRule.CentralDifference,
        ["linear acceleration"] = NewmarkRule.Newmark(1.0 / 6, 0.5),
        ["damping"] = NewmarkRule.Newmark(0.36, 0.7),
        ["alpha 0.8"] = NewmarkRule.GeneralizedAlpha(0.8),
        ["alpha 0"] = NewmarkRule.GeneralizedAlpha(0),
    };

    [Theory]
    [InlineData("trapezoidal", 2)]
    [InlineData("central", 2)]
    [InlineData("linear acceleration", 2)]
    [InlineData("damping", 1)]
    [InlineData("alpha 0.8", 2)]
    [InlineData("alpha 0", 2)]
    public void Each_rule_shows_its_order_on_a_forced_damped_oscillator(string rule, int order)
    {
        // x = cos t + t² solves 2ẍ + 0.3ẋ + 5x = f for this f.
        static double[] Load(double t) => [2 * (2 - Math.Cos(t)) + 0.3 * (2 * t - Math.Sin(t)) + 5 * (Math.Cos(t) + t * t)];
        double Error(int steps)
        {
            using var stepper = new NewmarkStepper(Oscillator(2, 0.3, 5), Rules[rule], 3.0 / steps, Load(0), [1]);
            for (int i = 1; i <= steps; i++) stepper.Step(Load(3.0 * i / steps));
            return Math.Abs(stepper.Displacement[0] - Math.Cos(3) - 9);
        }

        Math.Log2(Error(800) / Error(1600)).Should().BeApproximately(order, 0.05);
    }

    [Theory]
    [InlineData("central")]
    [InlineData("linear acceleration")]
    public void The_stability_limit_is_sharp(string rule)
    {
        double Amplitude(double share)
        {
            using var stepper = new NewmarkStepper(Oscillator(1, 0, 1), Rules[rule], share * Rules[rule].StabilityLimit, [0], [1]);
            for (int i = 0; i < 500; i++) stepper.Step([0]);
            return Math.Abs(stepper.Displacement[0]);
        }

        Amplitude(0.999).Should().BeLessThanOrEqualTo(1.000001);
        Amplitude(1.001).Should().BeGreaterThan(1e6);
    }

    [Fact]
    public void Generalized_alpha_damps_an_unresolved_vibration_by_its_spectral_radius()
    {
        using var stepper = new NewmarkStepper(Oscillator(1, 0, 1), NewmarkRule.GeneralizedAlpha(0.9), 1e5, [0], [1]);
        double[] x = [.. Enumerable.Range(0, 400).Select(_ =>
        {
            stepper.Step([0]);
            return stepper.Displacement[0];
        })];
        Math.Abs(x[399] / x[398]).Should().BeApproximately(0.9, 0.01);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Two_masses_joined_through_a_frame_move_as_one(bool partitioned)
    {
        // The second side repeats its multiplier, as a corner would.
        Substructure Side(double mass, double stiffness, int copies) => new()
        {
            Mass = Matrices.Diagonal(mass),
            Stiffness = Matrices.Diagonal(stiffness),
            B = SparseMatrix.FromEntries(1, copies, Enumerable.Range(0, copies).Select(j => (0, j, 1.0))),
            L = SparseMatrix.FromEntries(copies, 1, Enumerable.Range(0, copies).Select(i => (i, 0, 1.0))),
        };
        var system = new MatrixSystem([Side(1, 16, 1), Side(3, 0, 2)], partitioned);
        using var stepper = new NewmarkStepper(system, NewmarkRule.Trapezoidal, 1e-3, [0, 0], [1, 1]);
        for (int i = 0; i < 1000; i++) stepper.Step([0, 0]);
        stepper.Displacement.ToArray().ShouldBeNear([Math.Cos(2), Math.Cos(2)], 1e-5);
        system.Multipliers[0].ShouldBeNear(-12 * Math.Cos(2), 1e-5);
        (system.Multipliers[1] + system.Multipliers[2]).ShouldBeNear(12 * Math.Cos(2), 1e-5);
    }

    [Fact]
    public void The_Geers_error_tells_size_from_timing()
    {
        double[] Wave(double size, double lag, int samples = 401) => [.. Enumerable.Range(0, samples).Select(i => size * Math.Sin(2 * Math.PI * i / (samples - 1) - lag))];
        GeersError error = GeersError.Of(Wave(1.2, 0.3), Wave(1, 0));
        new[] { error.Magnitude, error.Phase, error.Comprehensive }.ShouldBeNear([0.2, 0.3 / Math.PI, double.Hypot(0.2, 0.3 / Math.PI)], 1e-10);
        GeersError.Of(Wave(1, 1e-9, 400), Wave(1, 0, 400)).Phase.ShouldBeNear(1e-9 / Math.PI, 1e-4);
    }

    [Fact]
    public void Signals_are_interpolated_linearly_and_bad_ones_refused()
    {
        new[] { -1, 0.25, 1, 1.01 }.Select(Signal.Sampled(0.5, [2, 4, 1]).Scaled(2).At).Should().Equal(0, 6, 2, 0);
        new[] { 0.5, 1.5, 4, 9 }.Select(Signal.Table([1, 2, 6], [1, 3, -1]).At).Should().Equal(1, 2, 1, -1);
        Checks.Refused(() => Signal.Sampled(0.1, [0, double.NaN]), "Sample 1*");
        Checks.Refused(() => Signal.Table([1, 1], [0, 0]), "*ascend*");
        Checks.Refused(() => NewmarkRule.Newmark(0.25, 0.4), "*gamma from 0.5*");
    }

    private static MatrixSystem Oscillator(double mass, double damping, double stiffness) =>
        new([new() { Mass = Matrices.Diagonal(mass), Damping = Matrices.Diagonal(damping), Stiffness = Matrices.Diagonal(stiffness) }]);
}
