using System.Runtime.CompilerServices;

namespace FsiSolver.Forms;

/// <summary>a(u, v) = ∫ c·u·v: a mass, a compressibility, or the gravity term of a free surface.</summary>
/// <param name="Coefficient">c.</param>
public readonly record struct MassForm(double Coefficient) : IBilinearForm
{
    /// <inheritdoc/>
    public static bool IsSymmetric => true;

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Integrand(in Shape u, in Shape v, in QuadraturePoint at) => Coefficient * u.Value * v.Value;
}

/// <summary>a(u, v) = ∫ c·∇u·∇v.</summary>
/// <param name="Coefficient">c.</param>
public readonly record struct LaplaceForm(double Coefficient) : IBilinearForm
{
    /// <inheritdoc/>
    public static bool IsSymmetric => true;

    /// <inheritdoc/>
    public static int ExtraDegree => -2;

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Integrand(in Shape u, in Shape v, in QuadraturePoint at) => Coefficient * Vector3D.Dot(u.Gradient, v.Gradient);
}

/// <summary>l(v) = ∫ c·v.</summary>
internal readonly record struct SourceForm(double Coefficient) : ILinearForm
{
    public static int ExtraDegree => -1;

    public double Integrand(in Shape v, in QuadraturePoint at) => Coefficient * v.Value;
}
