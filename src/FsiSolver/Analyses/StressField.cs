using FsiSolver.Forms;
using FsiSolver.Models;
using FsiSolver.Solids;

namespace FsiSolver.Analyses;

/// <summary>The stress in one solid or shell, positive in tension, averaged at its nodes. At nodes of other parts that are bonded to it, its fields are 0. Immutable.</summary>
public sealed class StressField
{
    private readonly Body body;
    private readonly Part part;
    private readonly Matrix3D[] nodal;

    internal StressField(Body body, Part part, Matrix3D[] nodal) => (this.body, this.part, this.nodal) = (body, part, nodal);

    /// <summary>The greatest principal stress: the most tension.</summary>
    public Field Greatest => Map(stress => StressRecovery.Principal(stress).Greatest);

    /// <summary>The least principal stress: the most compression.</summary>
    public Field Least => Map(stress => StressRecovery.Principal(stress).Least);

    /// <summary>The equivalent stress of von Mises.</summary>
    public Field VonMises => Map(stress => StressRecovery.VonMises(stress));

    /// <summary>The tensor at a position.</summary>
    /// <exception cref="InvalidInputException">The position is outside the part.</exception>
    public Matrix3D At(Vector3D position) => body.Nodal.Locate(position, part.Region) is var at ? at.Nodes.Zip(at.Shapes, (node, shape) => shape.Value * nodal[node]).Aggregate((a, b) => a + b) : default;

    /// <summary>Any scalar function of the tensor, at the nodes.</summary>
    public Field Map(Func<Matrix3D, double> function) => ModelFields.Scalar(body, [.. nodal.Select(function)]);
}

/// <summary>The extremes that the principal stresses of a solid have reached at each node, at whatever times.</summary>
public sealed class StressEnvelope
{
    internal StressEnvelope(Field greatest, Field least) => (Greatest, Least) = (greatest, least);

    /// <summary>The most tension.</summary>
    public Field Greatest { get; }

    /// <summary>The most compression, as a negative number.</summary>
    public Field Least { get; }
}
