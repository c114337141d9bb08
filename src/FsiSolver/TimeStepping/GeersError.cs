namespace FsiSolver.TimeStepping;

/// <summary>How a history differs from a benchmark, in size and in timing (Sprague and Geers 2004). Below 0.1 is commonly called excellent.</summary>
public readonly record struct GeersError
{
    /// <summary>The ratio of the root mean squares, less 1.</summary>
    public double Magnitude { get; private init; }

    /// <summary>The angle between the two histories, over π.</summary>
    public double Phase { get; private init; }

    /// <summary>The root of the sum of the squares of the other two.</summary>
    public double Comprehensive => double.Hypot(Magnitude, Phase);

    /// <summary>Compares two histories at the same equal steps, by Simpson's rule.</summary>
    /// <exception cref="ArgumentException">They differ in length or have fewer than two samples, or the benchmark is zero.</exception>
    public static GeersError Of(ReadOnlySpan<double> computed, ReadOnlySpan<double> benchmark)
    {
        if (computed.Length != benchmark.Length || computed.Length < 2)
            throw new ArgumentException($"The histories have {computed.Length} and {benchmark.Length} samples; they need the same number, and two or more.", nameof(computed));
        double own = 0, reference = 0, apart = 0;
        for (int i = 0; i < computed.Length; i++) (own, reference) = (own + Weight(i, computed.Length) * computed[i] * computed[i], reference + Weight(i, computed.Length) * benchmark[i] * benchmark[i]);
        if (reference == 0) throw new ArgumentException("The benchmark is zero throughout.", nameof(benchmark));
        if (own == 0) return new() { Magnitude = -1, Phase = 0.5 };

        // The angle from the chord between the unit histories: an arccosine would lose half of the digits of a small one.
        for (int i = 0; i < computed.Length; i++) apart += Weight(i, computed.Length) * Math.Pow(computed[i] / Math.Sqrt(own) - benchmark[i] / Math.Sqrt(reference), 2);
        return new() { Magnitude = Math.Sqrt(own / reference) - 1, Phase = 2 * double.AsinPi(Math.Min(1, Math.Sqrt(apart) / 2)) };
    }

    /// <summary>Simpson's weights, with a trapezoid for an odd interval at the end.</summary>
    private static double Weight(int i, int count)
    {
        int last = (count - 1) / 2 * 2;
        double simpson = last == 0 || i > last ? 0 : i == 0 || i == last ? 1.0 / 3 : i % 2 == 1 ? 4.0 / 3 : 2.0 / 3;
        return simpson + (last < count - 1 && i >= last ? 0.5 : 0);
    }
}
