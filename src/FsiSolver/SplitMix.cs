namespace FsiSolver;

/// <summary>The SplitMix64 generator: the same sequence on every runtime, so that orderings and start vectors repeat.</summary>
internal struct SplitMix(ulong seed)
{
    private ulong state = seed;

    /// <summary>Uniform on 0 ≤ i &lt; limit.</summary>
    public int Next(int limit) => (int)((NextBits() >> 32) * (ulong)limit >> 32);

    /// <summary>Uniform between −1 and 1.</summary>
    public double NextSigned() => (long)NextBits() / -(double)long.MinValue;

    public ulong NextBits()
    {
        ulong z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
