using FsiSolver.TimeStepping;

namespace FsiSolver.Samples;

/// <summary>A synthetic accelerogram: sines of random phase under the spectrum of Kanai and Tajimi for firm ground, swelling and dying away.</summary>
internal static class Earthquake
{
    public const double Step = 0.01;

    /// <summary>Eight seconds in m/s², with the given peak. One seed always gives the same record.</summary>
    public static Signal Synthetic(int seed, double peak)
    {
        var random = new Random(seed);
        (double Hertz, double Phase)[] waves = [.. Enumerable.Range(4, 117).Select(k => (0.1 * k, 2 * Math.PI * random.NextDouble()))];
        double[] samples = [.. Enumerable.Range(0, 801).Select(i => Envelope(i * Step) * waves.Sum(wave => Spectrum(wave.Hertz / 2.5) * Math.Sin(2 * Math.PI * wave.Hertz * i * Step + wave.Phase)))];
        return Signal.Sampled(Step, samples).Scaled(peak / samples.Max(Math.Abs));
    }

    private static double Spectrum(double ratio) => Math.Sqrt((1 + 1.44 * ratio * ratio) / (Math.Pow(1 - ratio * ratio, 2) + 1.44 * ratio * ratio));

    private static double Envelope(double time) => time < 1.5 ? Math.Pow(time / 1.5, 2) : Math.Exp(-0.6 * Math.Max(0, time - 4));
}
