namespace FsiSolver.Forms;

/// <summary>
/// A plane region that stands for a body of revolution about the y axis, with x as the radius. Scalars and the radial and axial
/// components vary as cos jθ, and the third component, around the axis, as sin jθ.
/// </summary>
/// <param name="Waves">j.</param>
internal sealed record Revolution(int Waves)
{
    /// <summary>The mean of cos² jθ.</summary>
    public double Share => Waves == 0 ? 1 : 0.5;

    /// <summary>The directions in which a node on the axis cannot move, if the field is to have one value there.</summary>
    public Vector3D[] HeldOnAxis => Waves switch
    {
        0 => [Vector3D.UnitX],
        1 => [Vector3D.UnitY, new Vector3D(1, 0, 1).Normalized()],
        _ => [Vector3D.UnitX, Vector3D.UnitY, Vector3D.UnitZ],
    };

    /// <summary><see cref="Slope"/> or, without a revolution, the plain gradient.</summary>
    public static Matrix3D SlopeIn(Revolution? revolution, in Shape shape, Vector3D u, Vector3D position) => revolution?.Slope(shape, u, position.X) ?? Matrix3D.Outer(u, shape.Gradient);

    /// <summary>∫ cos² jθ·r dθ.</summary>
    public double Weight(double radius) => 2 * Math.PI * Share * radius;

    /// <summary>The part of a uniform vector in the plane θ = 0 that has these waves.</summary>
    public Vector3D Uniform(Vector3D vector) => Waves switch { 0 => new(0, vector.Y), 1 => new(vector.X, 0, -vector.X), _ => default };

    /// <summary>The transpose of <see cref="Uniform"/>: the resultant of integrated amplitudes.</summary>
    public Vector3D Resultant(Vector3D amplitude) => Waves switch { 0 => new(0, amplitude.Y), 1 => new(amplitude.X - amplitude.Z, 0), _ => default };

    /// <summary>The part with these waves of a rigid motion that turns about z, given by its value at a radius in the plane θ = 0.</summary>
    public Vector3D Rigid(Vector3D move, double turn, double radius) => Uniform(move with { Y = move.Y - turn * radius }) + new Vector3D(0, Waves == 1 ? turn * radius : 0);

    /// <summary>The last column of the gradient of a displacement, times the radius.</summary>
    public Matrix3D Hoop(Vector3D u) => Matrix3D.Outer(new(-Waves * u.X - u.Z, -Waves * u.Y, u.X + Waves * u.Z), Vector3D.UnitZ);

    /// <summary>The gradient of one shape function times a displacement, in the radial, axial and hoop directions.</summary>
    public Matrix3D Slope(in Shape shape, Vector3D u, double radius) => Matrix3D.Outer(u, shape.Gradient with { Z = 0 }) + shape.Value / radius * Hoop(u);
}
