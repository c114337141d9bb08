using FsiSolver.Forms;

namespace FsiSolver.Fluids;

/// <summary>l(v) = ∫ div v. Dotted with nodal values of ρφ, its components give a fluid's momentum.</summary>
internal readonly struct GradientForm : IBlockLinearForm
{
    public static int ExtraDegree => -1;

    public Vector3D Integrand(in Shape v, in QuadraturePoint at) => v.Gradient;
}
