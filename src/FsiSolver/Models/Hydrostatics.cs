namespace FsiSolver.Models;

/// <summary>The pressure of the fluids at rest, above that outside. Each connected piece has its own top, and may be in layers.</summary>
internal sealed class Hydrostatics
{
    private readonly Vector3D up;
    private readonly double gravity;

    /// <summary>For each piece of each body, the height of the top of each fluid in it.</summary>
    private readonly Dictionary<Body, (int[] PieceOfNode, Dictionary<FluidPart, double>[] Layers)> bodies = [];

    public Hydrostatics(IEnumerable<Body> fluids, Vector3D? down)
    {
        (up, gravity) = (-down?.Normalized() ?? default, down?.Length ?? 0);
        foreach (Body body in fluids)
        {
            int[] pieceOfNode = body.Layout.Pieces(out int pieces);
            Dictionary<FluidPart, double>[] layers = [.. Enumerable.Range(0, pieces).Select(_ => new Dictionary<FluidPart, double>())];
            foreach (FluidPart part in body.Parts.Cast<FluidPart>())
            {
                foreach (int node in body.CellsOf(part).Nodes.Items)
                {
                    double height = Vector3D.Dot(up, body.Layout.Positions[node]);
                    layers[pieceOfNode[node]][part] = Math.Max(height, layers[pieceOfNode[node]].GetValueOrDefault(part, height));
                }
            }

            bodies[body] = (pieceOfNode, layers);
        }
    }

    /// <summary>The pressure at a position in or on the piece that holds a node.</summary>
    public double At(Body body, int node, Vector3D position)
    {
        Dictionary<FluidPart, double> layers = bodies[body].Layers[bodies[body].PieceOfNode[node]];
        double height = Vector3D.Dot(up, position), pressure = layers.Keys.MaxBy(part => Math.Abs(part.TopPressure))!.TopPressure;
        foreach ((FluidPart part, double top) in layers.OrderBy(layer => layer.Value))
            if (top > height) (pressure, height) = (pressure + part.Material.Density * gravity * (top - height), top);
        return pressure;
    }
}
