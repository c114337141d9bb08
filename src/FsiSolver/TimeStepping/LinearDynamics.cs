using FsiSolver.Sparse;

namespace FsiSolver.TimeStepping;

/// <summary>
/// The matrices of displacements u, pressures p and multipliers λ:
/// M·ü + Cd·u̇ + K·u − C·p + B·λ = f, Q·p̈ + D·ṗ + H·p + Cᵀ·ü = b, Bᵀ·ü − L·üB = g, Lᵀ·λ = 0.
/// Cd is the dashpots and, row by row, a Rayleigh damping. There may be no pressures, and no multipliers.
/// </summary>
internal sealed record LinearDynamics
{
    public required SparseMatrix M { get; init; }

    public required SparseMatrix K { get; init; }

    public required SparseMatrix Dashpots { get; init; }

    /// <summary>The Rayleigh coefficients of each row; constant over a side.</summary>
    public required double[] MassDamping { get; init; }

    public required double[] StiffnessDamping { get; init; }

    /// <summary>The stretches of u that only B and C join.</summary>
    public required Range[] Sides { get; init; }

    public required SparseMatrix B { get; init; }

    public required SparseMatrix L { get; init; }

    public required SparseMatrix C { get; init; }

    public SparseMatrix Q { get; init; } = SparseAlgebra.Zero(0, 0);

    public SparseMatrix D { get; init; } = SparseAlgebra.Zero(0, 0);

    public SparseMatrix H { get; init; } = SparseAlgebra.Zero(0, 0);

    public int Displacements => M.RowCount;

    public int Pressures => Q.RowCount;

    public int Size => Displacements + Pressures;

    /// <summary>The number of multipliers and frame unknowns, which follow u and p in a system.</summary>
    public int Links => L.RowCount + L.ColumnCount;

    /// <summary>[0 B 0; Bᵀ 0 −L; 0 −Lᵀ 0] with its multipliers from a row on, as terms with their signs.</summary>
    public static (Placed Term, double Weight)[] LinkTerms(SparseMatrix b, SparseMatrix l, int first) =>
        [(new(b, 0, first), 1), (new(b.Transposed(), first), 1), (new(l, first, first + l.RowCount), -1), (new(l.Transposed(), first + l.RowCount, first), -1)];

    /// <summary>The terms of mass·M + damping·Cd + stiffness·K. The pattern is the same for all weights, unless one leaves K out altogether.</summary>
    public (Placed Term, double Weight)[] Mechanical(double mass, double damping, double stiffness, double[] stiffnessDamping) =>
        [Weigh(M, mass, damping, MassDamping), (new(Dashpots), damping), Weigh(K, stiffness, damping, stiffnessDamping)];

    /// <summary>uᵀ·Cd·u.</summary>
    public double Dissipation(ReadOnlySpan<double> u, Span<double> scratch)
    {
        double sum = Dashpots.Form(u, u);
        foreach ((SparseMatrix matrix, double[] alphas) in (ReadOnlySpan<(SparseMatrix, double[])>)[(M, MassDamping), (K, StiffnessDamping)])
        {
            if (!alphas.AsSpan().ContainsAnyExcept(0)) continue;
            System.Numerics.Tensors.TensorPrimitives.Multiply(u[..alphas.Length], alphas, scratch);
            sum += matrix.Form(scratch, u);
        }

        return sum;
    }

    private static (Placed Term, double Weight) Weigh(SparseMatrix matrix, double weight, double damping, double[] alphas) =>
        weight != 0 && (damping == 0 || !alphas.AsSpan().ContainsAnyExcept(0)) ? (new(matrix), weight) : (new(matrix.ScaledRows(Array.ConvertAll(alphas, alpha => weight + damping * alpha))), 1);
}
