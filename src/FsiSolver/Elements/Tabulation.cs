namespace FsiSolver.Elements;

/// <summary>An element's shape functions and reference gradients at fixed points.</summary>
internal sealed class Tabulation
{
    private readonly int nodes;
    private readonly double[] values;
    private readonly Vector3D[] gradients;

    public Tabulation(Element element, Vector3D[] points, double[] weights)
    {
        (nodes, Points, Weights) = (element.Count, points, weights);
        values = new double[points.Length * nodes];
        gradients = new Vector3D[points.Length * nodes];
        for (int q = 0; q < points.Length; q++) element.Evaluate(points[q], values.AsSpan(q * nodes), gradients.AsSpan(q * nodes));
    }

    public Vector3D[] Points { get; }

    public double[] Weights { get; }

    public int Count => Points.Length;

    public ReadOnlySpan<double> Values(int point) => values.AsSpan(point * nodes, nodes);

    public ReadOnlySpan<Vector3D> Gradients(int point) => gradients.AsSpan(point * nodes, nodes);
}
