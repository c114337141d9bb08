using FsiSolver.Coupling;

namespace FsiSolver.Models;

/// <summary>Nodes whose motion is prescribed. A support gives way in that direction, and a multiplier takes its place.</summary>
internal sealed class DrivenNodes
{
    private readonly Dictionary<(Body Body, int Node), List<Vector3D>> directions = [];

    /// <exception cref="InvalidInputException">Two motions of one node are not at right angles.</exception>
    public DrivenNodes(IEnumerable<Load> loads, Func<Part, Body> bodyOf)
    {
        foreach (PrescribedMotion motion in loads.OfType<PrescribedMotion>())
        {
            Body body = bodyOf(motion.Part);
            Vector3D direction = motion.Amplitude.Normalized();
            foreach (int node in motion.Part.Trace(body.Nodal, motion.Group).Nodes.Items.Distinct())
            {
                List<Vector3D> known = directions.GetValueOrDefault((body, node)) ?? (directions[(body, node)] = []);
                if (known.Exists(other => Math.Abs(Vector3D.Dot(other, direction)) > 1e-9))
                    throw new InvalidInputException($"Two motions are prescribed for {body.Layout.Describe(node)} of '{motion.Part.Name}'. Give them directions at right angles, or add them into one.");
                known.Add(direction);
                body.Skin.Spread(node, direction, 1, Links.Add(-1, body.Layout.Positions[node], direction).AddToB);
                Drivers.Add(motion);
            }
        }
    }

    /// <summary>One multiplier for each node of each motion.</summary>
    public LinkSet Links { get; } = new();

    /// <summary>The motion of each multiplier.</summary>
    public List<PrescribedMotion> Drivers { get; } = [];

    /// <summary>The supports of a body without their parts along prescribed directions.</summary>
    public List<(int Node, Vector3D Direction)> Release(Body body, List<(int Node, Vector3D Direction)> supports) => directions.Count == 0
        ? supports
        : supports.ConvertAll(support => (support.Node, directions.GetValueOrDefault((body, support.Node), []).Aggregate(support.Direction, (held, moved) => held - Vector3D.Dot(held, moved) * moved)));
}
