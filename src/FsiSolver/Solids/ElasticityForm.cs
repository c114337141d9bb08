using System.Runtime.CompilerServices;
using FsiSolver.Forms;

namespace FsiSolver.Solids;

/// <summary>a(u, v) = ∫ λ·div u·div v + 2μ·ε(u):ε(v), for an isotropic solid in three dimensions or in plane strain.</summary>
/// <param name="Lambda">Lamé's first constant, a stress.</param>
/// <param name="Mu">The shear modulus.</param>
public readonly record struct ElasticityForm(double Lambda, double Mu) : IBlockBilinearForm
{
    /// <inheritdoc/>
    public static bool IsSymmetric => true;

    /// <inheritdoc/>
    public static int ExtraDegree => -2;

    /// <summary>The form for Young's modulus and Poisson's ratio.</summary>
    public static ElasticityForm Isotropic(double youngsModulus, double poissonRatio) =>
        new(youngsModulus * poissonRatio / ((1 + poissonRatio) * (1 - 2 * poissonRatio)), youngsModulus / (2 * (1 + poissonRatio)));

    /// <summary>The form for a thin sheet of the same material, per unit of thickness.</summary>
    public ElasticityForm InPlaneStress() => new(2 * Lambda * Mu / (Lambda + 2 * Mu), Mu);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matrix3D Integrand(in Shape u, in Shape v, in QuadraturePoint at)
    {
        Vector3D a = u.Gradient, b = v.Gradient, stretch = Lambda * a, shear = Mu * b;
        double both = Vector3D.Dot(a, shear);
        return new(
            new(b.X * stretch.X + a.X * shear.X + both, b.X * stretch.Y + a.X * shear.Y, b.X * stretch.Z + a.X * shear.Z),
            new(b.Y * stretch.X + a.Y * shear.X, b.Y * stretch.Y + a.Y * shear.Y + both, b.Y * stretch.Z + a.Y * shear.Z),
            new(b.Z * stretch.X + a.Z * shear.X, b.Z * stretch.Y + a.Z * shear.Y, b.Z * stretch.Z + a.Z * shear.Z + both));
    }
}

/// <summary>a(u, v) = ∫ Σ kᵢ·uᵢ·vᵢ: a bed of springs along the axes.</summary>
internal readonly record struct SpringForm(Vector3D Stiffness) : IBlockBilinearForm
{
    public static bool IsSymmetric => true;

    public Matrix3D Integrand(in Shape u, in Shape v, in QuadraturePoint at) => u.Value * v.Value * Matrix3D.Diagonal(Stiffness.X, Stiffness.Y, Stiffness.Z);
}
