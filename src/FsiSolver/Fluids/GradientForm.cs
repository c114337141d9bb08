using FsiSolver.Forms;

namespace FsiSolver.Fluids;

/// <summary>l(v) = ∫ div v. Dotted with nodal values of ρφ, its components give a fluid's momentum.</summary>
internal readonly struct GradientForm : IBlockLinearForm
{
    public static int ExtraDegree => -1;

    public Vector3D Integrand(in Shape v, in QuadraturePoint at) => v.Gradient;
}

/// <summary>l(q) = ∫ ∇q·v, for a given velocity field.</summary>
internal readonly record struct FluxForm(Func<Vector3D, Vector3D> Velocity) : ILinearForm
{
    public double Integrand(in Shape v, in QuadraturePoint at) => Vector3D.Dot(v.Gradient, Velocity(at.Position));
}
