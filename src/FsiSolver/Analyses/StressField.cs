using FsiSolver.Forms;
using FsiSolver.Models;
using FsiSolver.Solids;

namespace FsiSolver.Analyses;

/// <summary>The stress in one solid, positive in tension, averaged at its nodes. At nodes of other solids that are bonded to it, its fields are 0. Immutable.</summary>
public sealed class StressField
{
    private readonly SolidBody body;
    private readonly SolidPart part;
    private readonly Matrix3D[] nodal;

    internal StressField(SolidBody body, SolidPart part, double[] displacements)
    {
        (this.body, this.part, nodal) = (body, part, new Matrix3D[body.Nodal.Nodes.Length]);
        StressRecovery recovery = body.Recovery(part);
        for (int node = 0; node < nodal.Length; node++) nodal[node] = recovery.At(node, displacements);
    }

    /// <summary>The greatest principal stress: the most tension.</summary>
    public Field Greatest => Map(stress => StressRecovery.Principal(stress).Greatest);

    /// <summary>The least principal stress: the most compression.</summary>
    public Field Least => Map(stress => StressRecovery.Principal(stress).Least);

    /// <summary>The equivalent stress of von Mises.</summary>
    public Field VonMises => Map(stress => StressRecovery.VonMises(stress));

    /// <summary>The tensor at a position.</summary>
    /// <exception cref="InvalidInputException">The position is outside the solid.</exception>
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
