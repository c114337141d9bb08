using FsiSolver.Elements;
using FsiSolver.Sparse;

namespace FsiSolver.Sloshing;

/// <summary>Quadratic functions of x on the fixed grid of the surface, with values from left to right.</summary>
internal sealed class SurfaceSpace : IDisposable
{
    /// <summary>A line's nodes, which are its ends and then its middle, from its left end.</summary>
    private static readonly int[] Order = [0, 2, 1];

    private readonly double[] x;
    private readonly double[] ends;
    private readonly Tabulation rule = Element.Of(CellType.Line3).Tabulate(7);
    private readonly IFactorization mass;

    /// <summary>∫ (e²/60)·N′·N′, with e the length of each cell. Over the mass, it is 1 for the shortest wave of the grid.</summary>
    private readonly SparseMatrix roughness;
    private readonly double[] rough;
    private readonly double[] rougher;

    public SurfaceSpace(double[] x)
    {
        (this.x, ends, rough, rougher) = (x, [.. x.Where((_, i) => i % 2 == 0)], new double[x.Length], new double[x.Length]);
        SparseMatrix Assemble(Func<int, int, int, double> integrand) => SparseMatrix.FromEntries(x.Length, x.Length,
            from point in Enumerable.Range(0, Points)
            from a in Enumerable.Range(0, 3)
            from b in Enumerable.Range(0, 3)
            select (Node(point, a), Node(point, b), Weight(point) * integrand(point % rule.Count, a, b)));
        SparseMatrix gram = Assemble((q, a, b) => rule.Values(q)[a] * rule.Values(q)[b]);
        roughness = Assemble((q, a, b) => rule.Gradients(q)[a].X * rule.Gradients(q)[b].X / 60);
        mass = new SupernodalSolver { Threads = 1 }.Analyze(gram.Pattern).Factor(gram, MatrixKind.PositiveDefinite);
    }

    /// <summary>The number of quadrature points on the whole surface.</summary>
    public int Points => (ends.Length - 1) * rule.Count;

    public double Weight(int point) => rule.Weights[point % rule.Count] * Length(point);

    public double Place(int point) => ends[point / rule.Count] + rule.Points[point % rule.Count].X * Length(point);

    /// <summary>A function and its derivative at a quadrature point.</summary>
    public (double Value, double Slope) At(int point, ReadOnlySpan<double> values)
    {
        double value = 0, slope = 0;
        for (int a = 0, q = point % rule.Count; a < 3; a++) (value, slope) = (value + rule.Values(q)[a] * values[Node(point, a)], slope + rule.Gradients(q)[a].X * values[Node(point, a)]);
        return (value, slope / Length(point));
    }

    public double Interpolate(ReadOnlySpan<double> values, double place) =>
        TankGrid.Find(ends, place) is var (cell, s) ? (1 - s) * (1 - 2 * s) * values[2 * cell] + 4 * s * (1 - s) * values[2 * cell + 1] + s * (2 * s - 1) * values[2 * cell + 2] : 0;

    public double Mean(ReadOnlySpan<double> values)
    {
        double sum = 0;
        for (int point = 0; point < Points; point++) sum += Weight(point) * At(point, values).Value;
        return sum / (x[^1] - x[0]);
    }

    /// <summary>Adds a quadrature point's share of ∫ N·f.</summary>
    public void AddLoad(int point, double f, Span<double> load)
    {
        for (int a = 0; a < 3; a++) load[Node(point, a)] += Weight(point) * rule.Values(point % rule.Count)[a] * f;
    }

    /// <summary>Turns ∫ N·f into the values of f.</summary>
    public void Project(Span<double> load) => mass.Solve(load, load);

    /// <summary>Adds a damping, of fourth order in the wave number, that takes out the shortest wave at a given rate and keeps the mean.</summary>
    public void Filter(ReadOnlySpan<double> values, double rate, Span<double> rates)
    {
        roughness.Multiply(values, rough);
        Project(rough);
        roughness.Multiply(rough, rougher);
        Project(rougher);
        System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(rougher, -rate, rates, rates);
    }

    public void Dispose() => mass.Dispose();

    private int Node(int point, int a) => 2 * (point / rule.Count) + Order[a];

    private double Length(int point) => ends[point / rule.Count + 1] - ends[point / rule.Count];
}
