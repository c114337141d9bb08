using FsiSolver.Sparse;

namespace FsiSolver.Analyses;

/// <summary>What every analysis may be told about the machine.</summary>
public record AnalysisOptions
{
    /// <summary>The most threads to use; 0, the default, for one per processor. The results do not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>The direct solver; by default a <see cref="SupernodalSolver"/> on the same threads.</summary>
    public ISparseSolver? Solver { get; init; }

    internal ISparseSolver SolverOrDefault => Solver ?? new SupernodalSolver { Threads = Threads };
}

/// <summary>Which modes to find, and how well.</summary>
public sealed record ModalOptions : AnalysisOptions
{
    /// <summary>How many modes, rigid-body ones included.</summary>
    public required int Count { get; init; }

    /// <summary>Find the lowest modes at or above this frequency, in Hz; for instance, to pass over hundreds of sloshing modes.</summary>
    public double AboveHertz { get; init; }

    /// <summary>Whether to leave the fluids out.</summary>
    public bool Dry { get; init; }

    /// <summary>Whether to prove by inertia that no mode was missed, at the cost of one more factorization.</summary>
    public bool VerifyCount { get; init; } = true;

    /// <summary>The largest <see cref="Mode.Residual"/> to accept.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The most block steps of one Lanczos run, before it is given up as an error.</summary>
    public int MaxIterations { get; init; } = 500;
}
