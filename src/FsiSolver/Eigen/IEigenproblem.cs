namespace FsiSolver.Eigen;

/// <summary>
/// An eigenproblem A·x = λ·B·x, given by operators. (A − σB)⁻¹B must be self-adjoint in the product xᵀ·M·y, where M is positive
/// semi-definite. For a stiffness and a mass, B and M are both the mass. Spans hold one or more vectors, one after another.
/// </summary>
public interface IEigenproblem
{
    /// <summary>The length of a vector.</summary>
    int Size { get; }

    /// <summary>A bound on the number of finite eigenvalues, which is below <see cref="Size"/> when B is singular.</summary>
    int MostEigenvalues => Size;

    /// <summary>How many of the lowest eigenvalues are known to be exactly zero. They are returned as such, without round-off.</summary>
    int Nullity => 0;

    /// <summary>destination = M·x.</summary>
    void ApplyMass(ReadOnlySpan<double> x, Span<double> destination);

    /// <summary>The inverse at a shift of the problem's own choice below every eigenvalue; the nearer to them, the better.</summary>
    IShiftedInverse InvertBelowSpectrum(IProgress<ProgressReport>? progress, CancellationToken cancellationToken);

    /// <summary>The inverse at a shift.</summary>
    /// <exception cref="Sparse.FactorizationException">The shift is an eigenvalue.</exception>
    IShiftedInverse Invert(double shift, IProgress<ProgressReport>? progress, CancellationToken cancellationToken);

    /// <summary>The number of eigenvalues below a value, by Sylvester's law of inertia.</summary>
    int CountBelow(double value, IProgress<ProgressReport>? progress, CancellationToken cancellationToken);
}

/// <summary>The operator (A − σB)⁻¹B of an <see cref="IEigenproblem"/>.</summary>
public interface IShiftedInverse : IDisposable
{
    /// <summary>σ.</summary>
    double Shift { get; }

    /// <summary>The number of eigenvalues below σ.</summary>
    int EigenvaluesBelow { get; }

    /// <summary>destination = (A − σB)⁻¹B·x. The caller has M·x at hand, and passes it to save a product.</summary>
    void Apply(ReadOnlySpan<double> x, ReadOnlySpan<double> massTimesX, Span<double> destination);
}
