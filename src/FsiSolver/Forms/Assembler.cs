using System.Runtime.CompilerServices;
using FsiSolver.Sparse;

namespace FsiSolver.Forms;

/// <summary>
/// The one assembly loop. Each thread owns a range of nodes, visits in order the cells that touch it, and writes its own rows
/// only. So there are no locks, and every entry is the same sum in the same order on any number of threads.
/// </summary>
internal sealed class Assembler(NodeLayout layout, UnknownMap unknowns, CellSet cells, Workers workers)
{
    private const int LeastCellsPerTask = 512;

    /// <summary>Integrates one cell, and adds what belongs to the owned nodes.</summary>
    private interface ICellWork
    {
        void Run(CellValues values, ReadOnlySpan<int> nodes, NodeRange owned);
    }

    /// <summary>Adds a form on the nodes' values or, with a shift of the nodes' numbers, on their rotations.</summary>
    public void Add<TForm>(TForm form, SparseMatrix matrix, int shift = 0)
        where TForm : struct, IBilinearForm => Run(new ScalarMatrix<TForm>(form, unknowns, matrix, shift), TForm.ExtraDegree);

    public void AddBlocks<TForm>(TForm form, SparseMatrix matrix)
        where TForm : struct, IBlockBilinearForm => Run(new BlockMatrix<TForm>(form, unknowns, matrix), TForm.ExtraDegree);

    public void AddCells<TCell>(TCell cell, SparseMatrix matrix)
        where TCell : struct, ICellMatrix => Run(new CellMatrix<TCell>(cell, unknowns, matrix, layout.Positions.Length), 0);

    public void AddLoad<TForm>(TForm form, double[] vector)
        where TForm : struct, ILinearForm => AddBlockLoad(new AlongX<TForm>(form), vector);

    public void AddBlockLoad<TForm>(TForm form, double[] vector)
        where TForm : struct, IBlockLinearForm => Run(new Load<TForm>(form, unknowns, vector), TForm.ExtraDegree);

    /// <summary>The integral of a function of the cell's values at each point, summed in the order of the cells.</summary>
    public double Integrate(int extraDegree, Func<CellValues, int, int, double> integrand)
    {
        var values = new CellValues(layout, cells, extraDegree);
        double total = 0;
        for (int cell = 0; cell < cells.Count; cell++)
        {
            values.MoveTo(cell);
            for (int q = 0; q < values.PointCount; q++) total += values.Weights[q] * integrand(values, cell, q);
        }

        return total;
    }

    private static ArgumentException OutsidePattern() =>
        new("The matrix to add to lacks entries that this form needs. Start from a matrix of the same space and, for a block form, from a block form.");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(UnknownMap unknowns, SparseMatrix matrix, int rowNode, int columnNode, in Matrix3D block)
    {
        int[] first = unknowns.First, starts = matrix.Pattern.Rows.Starts, columns = matrix.Pattern.Rows.Items;
        int column = first[columnNode], width = first[columnNode + 1] - column;
        for (int row = first[rowNode], offset = -1; width > 0 && row < first[rowNode + 1]; row++)
        {
            int at = starts[row] + offset;
            if (offset < 0 || at >= starts[row + 1] || columns[at] != column) at = matrix.Pattern.Find(row, column);
            if (at < 0 || at + width > starts[row + 1] || columns[at + width - 1] != column + width - 1) throw OutsidePattern();
            offset = at - starts[row];
            Vector3D along = unknowns.Directions[row], line = along.X * block.X + along.Y * block.Y + along.Z * block.Z;
            for (int k = 0; k < width; k++) matrix.Entries[at + k] += Vector3D.Dot(line, unknowns.Directions[column + k]);
        }
    }

    private void Run<TWork>(TWork work, int extraDegree)
        where TWork : struct, ICellWork
    {
        int nodes = layout.Positions.Length, tasks = workers.Count == 1 ? 1 : Math.Clamp(cells.Count / LeastCellsPerTask, 1, 2 * workers.Count);
        workers.For(tasks, task => Visit(work, new(layout, cells, extraDegree), new((int)((long)nodes * task / tasks), (int)((long)nodes * (task + 1) / tasks))));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit<TWork>(TWork work, CellValues values, NodeRange owned)
        where TWork : struct, ICellWork
    {
        for (int cell = 0; cell < cells.Count; cell++)
        {
            ReadOnlySpan<int> nodes = cells.Nodes[cell];
            int a = 0;
            while (a < nodes.Length && !owned.Holds(nodes[a])) a++;
            if (a == nodes.Length) continue;
            workers.ThrowIfCancelled();
            values.MoveTo(cell);
            work.Run(values, nodes, owned);
        }
    }

    private readonly record struct NodeRange(int From, int To)
    {
        public bool Holds(int node) => (uint)(node - From) < (uint)(To - From);
    }

    private struct ScalarMatrix<TForm>(TForm form, UnknownMap unknowns, SparseMatrix matrix, int shift) : ICellWork
        where TForm : struct, IBilinearForm
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(CellValues values, ReadOnlySpan<int> nodes, NodeRange owned)
        {
            ReadOnlySpan<QuadraturePoint> points = values.Points;
            ReadOnlySpan<double> weights = values.Weights;
            for (int i = 0; i < nodes.Length; i++)
            {
                ReadOnlySpan<Shape> v = values.Shapes(i);
                for (int j = 0; j < (TForm.IsSymmetric ? i + 1 : nodes.Length); j++)
                {
                    bool direct = owned.Holds(nodes[i]), mirror = TForm.IsSymmetric && j < i && owned.Holds(nodes[j]);
                    if (!direct && !mirror) continue;
                    ReadOnlySpan<Shape> u = values.Shapes(j);
                    double sum = 0;
                    for (int q = 0; q < points.Length; q++) sum += weights[q] * form.Integrand(u[q], v[q], points[q]);
                    if (direct) Scatter(shift + nodes[i], shift + nodes[j], sum);
                    if (mirror) Scatter(shift + nodes[j], shift + nodes[i], sum);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private readonly void Scatter(int rowNode, int columnNode, double value)
        {
            int[] first = unknowns.First, starts = matrix.Pattern.Rows.Starts, columns = matrix.Pattern.Rows.Items;
            bool plain = !unknowns.Constrained[rowNode] && !unknowns.Constrained[columnNode];
            for (int row = first[rowNode], offset = -1; row < first[rowNode + 1]; row++)
            {
                if (plain)
                {
                    // The rows of a node mostly have their entries at the same offsets.
                    int column = first[columnNode] + row - first[rowNode], at = starts[row] + offset;
                    if (offset < 0 || at >= starts[row + 1] || columns[at] != column) at = matrix.Pattern.Find(row, column);
                    matrix.Entries[at >= 0 ? at : throw OutsidePattern()] += value;
                    offset = at - starts[row];
                    continue;
                }

                for (int column = first[columnNode]; column < first[columnNode + 1]; column++)
                {
                    double alignment = Vector3D.Dot(unknowns.Directions[row], unknowns.Directions[column]);
                    if (alignment != 0) matrix.Entries[matrix.Pattern.Find(row, column) is >= 0 and int at ? at : throw OutsidePattern()] += alignment * value;
                }
            }
        }
    }

    private struct BlockMatrix<TForm>(TForm form, UnknownMap unknowns, SparseMatrix matrix) : ICellWork
        where TForm : struct, IBlockBilinearForm
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(CellValues values, ReadOnlySpan<int> nodes, NodeRange owned)
        {
            for (int i = 0; i < nodes.Length; i++)
            {
                for (int j = 0; j < (TForm.IsSymmetric ? i + 1 : nodes.Length); j++)
                {
                    bool direct = owned.Holds(nodes[i]), mirror = TForm.IsSymmetric && j < i && owned.Holds(nodes[j]);
                    if (!direct && !mirror) continue;
                    Matrix3D sum = Integrate(values.Shapes(j), values.Shapes(i), values.Points, values.Weights);
                    if (direct) Scatter(unknowns, matrix, nodes[i], nodes[j], sum);
                    if (mirror) Scatter(unknowns, matrix, nodes[j], nodes[i], sum.Transposed());
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private Matrix3D Integrate(ReadOnlySpan<Shape> u, ReadOnlySpan<Shape> v, ReadOnlySpan<QuadraturePoint> points, ReadOnlySpan<double> weights)
        {
            Vector3D x = default, y = default, z = default;
            for (int q = 0; q < points.Length; q++)
            {
                Matrix3D block = form.Integrand(u[q], v[q], points[q]);
                x += weights[q] * block.X;
                y += weights[q] * block.Y;
                z += weights[q] * block.Z;
            }

            return new(x, y, z);
        }
    }

    private struct CellMatrix<TCell>(TCell cell, UnknownMap unknowns, SparseMatrix matrix, int rotations) : ICellWork
        where TCell : struct, ICellMatrix
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(CellValues values, ReadOnlySpan<int> nodes, NodeRange owned)
        {
            int count = 2 * nodes.Length;
            Span<Vector3D> entries = stackalloc Vector3D[3 * count * count];
            cell.Compute(values.Element, values.Positions, nodes, System.Runtime.InteropServices.MemoryMarshal.Cast<Vector3D, double>(entries));
            for (int i = 0; i < count; i++)
            {
                for (int j = 0; j < count && owned.Holds(nodes[i % nodes.Length]); j++)
                {
                    Matrix3D block = new(entries[3 * i * count + j], entries[(3 * i + 1) * count + j], entries[(3 * i + 2) * count + j]);
                    Scatter(unknowns, matrix, nodes[i % nodes.Length] + i / nodes.Length * rotations, nodes[j % nodes.Length] + j / nodes.Length * rotations, block);
                }
            }
        }
    }

    private struct Load<TForm>(TForm form, UnknownMap unknowns, double[] vector) : ICellWork
        where TForm : struct, IBlockLinearForm
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(CellValues values, ReadOnlySpan<int> nodes, NodeRange owned)
        {
            for (int i = 0; i < nodes.Length; i++)
            {
                if (!owned.Holds(nodes[i])) continue;
                Vector3D sum = default;
                for (int q = 0; q < values.PointCount; q++) sum += values.Weights[q] * form.Integrand(values.Shapes(i)[q], values.Points[q]);
                unknowns.Add(nodes[i], sum, vector);
            }
        }
    }

    private struct AlongX<TForm>(TForm form) : IBlockLinearForm
        where TForm : struct, ILinearForm
    {
        public static int ExtraDegree => TForm.ExtraDegree;

        public Vector3D Integrand(in Shape v, in QuadraturePoint at) => new(form.Integrand(v, at), 0);
    }
}
