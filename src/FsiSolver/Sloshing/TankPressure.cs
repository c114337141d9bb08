using FsiSolver.Forms;

namespace FsiSolver.Sloshing;

/// <summary>The pressure of a flow and its resultants. ∂φ/∂t is harmonic, and comes from the factor at hand, not from differences in time.</summary>
internal sealed class TankPressure
{
    /// <summary>The groups on which loads are found.</summary>
    public static readonly string[] Groups = ["walls", "floor", "baffles"];

    private readonly FreeSurfaceFlow flow;
    private readonly double[] onSurface;
    private readonly double[] rate;
    private readonly (CellSet Facets, CellValues Values)[] groups;
    private readonly Vector3D[] atRest;

    /// <summary>Made before the flow has moved its mesh.</summary>
    public TankPressure(FreeSurfaceFlow flow)
    {
        (this.flow, onSurface, rate) = (flow, new double[flow.Count], new double[flow.Potential.Length]);
        groups = [.. Groups.Select(flow.Liquid.Facets).Select(facets => (facets, new CellValues(flow.Liquid.Layout, facets, 2)))];
        atRest = [.. Groups.Select((_, group) => Integrate(group, new(0, flow.Tank.Gravity)))];
    }

    public void Update()
    {
        flow.Bernoulli(following: false, onSurface);
        flow.Liquid.Extend(onSurface, rate);
    }

    /// <summary>The force on a group above that at rest, with as its z the moment about the middle of the still surface.</summary>
    public Vector3D Load(int group) => Integrate(group, flow.Acceleration) - atRest[group];

    /// <summary>The pressure above the atmosphere's; 0 above the surface.</summary>
    public double At(Vector3D position)
    {
        double elevation = flow.Surface.Interpolate(flow.Elevation, position.X), sum = 0;
        if (position.Y >= elevation) return 0;
        (int cell, Shape[] shapes) = flow.Liquid.Locate(position, elevation);
        Vector3D velocity = default;
        ReadOnlySpan<int> nodes = flow.Liquid.Layout.Cells.Nodes[cell];
        for (int a = 0; a < nodes.Length; a++) (sum, velocity) = (sum + shapes[a].Value * rate[nodes[a]], velocity + flow.Potential[nodes[a]] * shapes[a].Gradient);
        return Bernoulli(sum, velocity, position, flow.Acceleration);
    }

    /// <summary>The pressure at the nodes, for their velocities.</summary>
    public double[] AtNodes(double[] velocities) => [.. flow.Liquid.Layout.Positions.Select((position, node) => Bernoulli(rate[node], Field.VectorAt(velocities, node, 2), position, flow.Acceleration))];

    private double Bernoulli(double potentialRate, Vector3D velocity, Vector3D position, Vector3D acceleration) =>
        -flow.Tank.Density * (potentialRate + 0.5 * Vector3D.Dot(velocity, velocity) + Vector3D.Dot(acceleration, position));

    /// <summary>The liquid slides along a wall, so the gradient along a facet is all of its velocity.</summary>
    private Vector3D Integrate(int group, Vector3D acceleration)
    {
        (CellSet facets, CellValues values) = groups[group];
        Vector3D load = default;
        for (int facet = 0; facet < facets.Count; facet++)
        {
            values.MoveTo(facet);
            ReadOnlySpan<int> nodes = facets.Nodes[facet];
            for (int q = 0; q < values.PointCount; q++)
            {
                (double sum, Vector3D velocity, QuadraturePoint at) = (0, default, values.Points[q]);
                for (int a = 0; a < nodes.Length; a++) (sum, velocity) = (sum + values.Shapes(a)[q].Value * rate[nodes[a]], velocity + flow.Potential[nodes[a]] * values.Shapes(a)[q].Gradient);
                load += values.Weights[q] * Bernoulli(sum, velocity, at.Position, acceleration) * (at.Normal + Vector3D.Cross(at.Position, at.Normal));
            }
        }

        return load;
    }
}
