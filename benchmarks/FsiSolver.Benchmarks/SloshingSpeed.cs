using System.Diagnostics;
using FsiSolver.Sloshing;

namespace FsiSolver.Benchmarks;

/// <summary>Ten seconds of the resonant tank of Okamoto and Kawahara, on the default 32 × 6 cells. From a cold start, it must take less than that.</summary>
internal static class SloshingSpeed
{
    private const double Seconds = 10;

    public static bool Run()
    {
        var solver = new TimedSolver(1);
        var clock = Stopwatch.StartNew();
        SloshingHistory history = new SloshingTank { Width = 1, Depth = 0.5, Density = 1000, Gravity = 9.81 }
            .Run(new() { Step = 0.01, Duration = Seconds, Horizontal = Shaking.Harmonic(-0.0093, 5.31123, SloshingStart.Impulsive), Solver = solver });
        double elapsed = clock.Elapsed.TotalSeconds;
        Console.WriteLine($"{Seconds} s of sloshing in {elapsed:F1} s on one thread, {Seconds / elapsed:F1} times real time; highest crest {1000 * history.Peak("highest"):F0} mm");
        Console.WriteLine($"Orderings: {solver.Orderings}");
        return elapsed < Seconds && solver.Orderings == 1;
    }
}
