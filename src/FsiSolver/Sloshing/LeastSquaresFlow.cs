using FsiSolver.Dense;
using FsiSolver.Elements;
using FsiSolver.Forms;
using FsiSolver.Sparse;

namespace FsiSolver.Sloshing;

/// <summary>The surface scheme of Cho and Lee (2004): fitted velocities, a surface moved with them and sampled again, and a corrected volume.</summary>
internal sealed class LeastSquaresFlow : FreeSurfaceFlow
{
    /// <summary>The share of a step for which the surface is moved to find its rate.</summary>
    private const double Nudge = 0.1;

    private readonly double delay;
    private readonly CellSet topRow;
    private readonly CellValues values;

    /// <summary>Takes values at a cell's Gauss points to the quadratic that fits them best, at its upper nodes from left to right.</summary>
    private readonly SmallMatrix fit;
    private readonly Vector3D[] velocity;

    public LeastSquaresFlow(SloshingTank tank, SloshingOptions options, ISparseSolver solver, Workers workers)
        : base(tank, options, solver, workers)
    {
        int columns = Liquid.Grid.X.Length - 1, first = (Liquid.Grid.Y.Length - 2) * columns;
        (delay, topRow, velocity) = (Nudge * options.Step, Liquid.Layout.Cells.Where(cell => Liquid.Layout.Cells.Parents[cell] >= first), new Vector3D[Count]);
        values = new(Liquid.Layout, topRow, 0);
        Vector3D[] gauss = Element.Of(CellType.Quadrilateral9).Tabulate(4).Points;
        static double Monomial(Vector3D p, int m) => m switch { 0 => 1, 1 => p.X, 2 => p.Y, 3 => p.X * p.Y, 4 => p.X * p.X, _ => p.Y * p.Y };
        SmallMatrix samples = SmallMatrix.Create(gauss.Length, 6, (q, m) => Monomial(gauss[q], m));
        fit = SmallMatrix.Create(3, 6, (a, m) => Monomial(new(a / 2.0, 1), m)) * (samples.Transposed() * samples).Inverse() * samples.Transposed();
    }

    public override void Correct(Span<double> state)
    {
        double mean = Surface.Mean(state[..Count]);
        foreach (ref double elevation in state[..Count]) elevation -= mean;
        Corrections += Math.Abs(mean);
    }

    protected override void SurfaceRates(Span<double> elevation, Span<double> potential)
    {
        FitVelocities();
        double[] x = Liquid.SurfaceX;
        for (int i = 0; i < Count; i++)
        {
            // The moved surface passes over this node's place between it and its upwind neighbour.
            int other = velocity[i].X > 0 ? i - 1 : Math.Min(i + 1, Count - 1);
            Vector3D here = new Vector3D(x[i], Elevation[i]) + delay * velocity[i], there = new Vector3D(x[other], Elevation[other]) + delay * velocity[other];
            elevation[i] = velocity[i].Y - (velocity[i].X == 0 ? 0 : velocity[i].X * (there.Y - here.Y) / (there.X - here.X));
            potential[i] = elevation[i] * velocity[i].Y - 0.5 * Vector3D.Dot(velocity[i], velocity[i]) - Vector3D.Dot(Acceleration, new(x[i], Elevation[i]));
        }
    }

    private void FitVelocities()
    {
        Array.Clear(velocity);
        for (int cell = 0; cell < topRow.Count; cell++)
        {
            values.MoveTo(cell);
            int left = 2 * (topRow.Parents[cell] % topRow.Count);
            for (int q = 0; q < values.PointCount; q++)
            {
                Vector3D gradient = default;
                for (int a = 0; a < topRow.Nodes[cell].Length; a++) gradient += Potential[topRow.Nodes[cell][a]] * values.Shapes(a)[q].Gradient;
                for (int a = 0; a < 3; a++) velocity[left + a] += (a == 1 ? 1 : 0.5) * fit[a, q] * gradient;
            }
        }

        (velocity[0], velocity[^1]) = (new(0, 2 * velocity[0].Y), new(0, 2 * velocity[^1].Y));
    }
}
