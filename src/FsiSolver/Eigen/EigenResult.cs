using System.Collections;

namespace FsiSolver.Eigen;

/// <summary>An eigenvalue with its vector. Immutable.</summary>
public sealed class Eigenpair
{
    internal Eigenpair(double value, double[] vector, double residual) => (Value, Entries, Residual) = (value, vector, residual);

    /// <summary>λ; for a stiffness and a mass, the square of the angular frequency.</summary>
    public double Value { get; }

    /// <summary>x, scaled to xᵀ·M·x = 1.</summary>
    public ReadOnlySpan<double> Vector => Entries;

    /// <summary>
    /// ‖(λ − σ)(A − σB)⁻¹B·x − x‖ in the norm of M, measured apart from the iteration, and without the vectors found before it.
    /// It has no unit, and it bounds the relative error of λ − σ.
    /// </summary>
    public double Residual { get; }

    internal double[] Entries { get; }
}

/// <summary>Eigenpairs by ascending value. Immutable.</summary>
public sealed class EigenResult : IReadOnlyList<Eigenpair>
{
    private readonly IReadOnlyList<Eigenpair> pairs;

    internal EigenResult(IReadOnlyList<Eigenpair> pairs, bool isComplete, int iterations) => (this.pairs, IsComplete, Iterations) = (pairs, isComplete, iterations);

    /// <summary>Whether inertia proved that no eigenvalue in the band was missed or doubled.</summary>
    public bool IsComplete { get; }

    /// <summary>The block Lanczos steps taken.</summary>
    public int Iterations { get; }

    /// <summary>A value in the gap above the last pair, for <see cref="EigenOptions.OverNullSpace"/>.</summary>
    internal double Edge { get; init; }

    /// <inheritdoc/>
    public int Count => pairs.Count;

    /// <inheritdoc/>
    public Eigenpair this[int index] => pairs[index];

    /// <inheritdoc/>
    public IEnumerator<Eigenpair> GetEnumerator() => pairs.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
