using System.Numerics.Tensors;
using FsiSolver.Dense;
using FsiSolver.Eigen;
using FsiSolver.Models;
using FsiSolver.Sparse;
using FsiSolver.TimeStepping;

namespace FsiSolver.Analyses;

/// <summary>Each body's displacements as a few of its own uncoupled modes. The links and the step stay as they are.</summary>
internal sealed class Reduction
{
    /// <summary>A row for each kept vector, over the displacements.</summary>
    private readonly SparseMatrix basis;
    private readonly LinearDynamics full;

    /// <exception cref="InvalidInputException">A body keeps nothing.</exception>
    public Reduction(DiscreteModel model, LinearDynamics full, LoadSet loads, TransientOptions options, CancellationToken cancellation)
    {
        this.full = full;
        ModalReduction kept = options.Reduction!;
        var rows = new SparseBuilder(full.Displacements, full.Displacements);
        List<double> stiffness = [];
        List<int> firstRows = [];
        List<Range> sides = [];
        SparseMatrix links = full.B.Transposed();
        foreach (MovingBody body in model.Motion.Bodies.Where(body => body.Space.Size > 0))
        {
            double hertz = Require.Positive(body is LiquidBody ? kept.FluidHertz : kept.StructureHertz, "A frequency of the reduction");
            SparseMatrix k = full.K.Block(body.Unknowns), m = full.M.Block(body.Unknowns);

            // What a body's modes lack: a fluid's added mass, which lies in its circulation modes, and a structure's static yield to its ties and loads.
            IEnumerable<double[]> forces = Enumerable.Range(0, links.RowCount).Where(i => body is LiquidBody || model.Links.Origins[i] < model.StructureMultipliers)
                .Select(i => SparseVector.Row(links, i).ToDense(full.Size)).Concat(loads.Terms.Select(term => term.Vector.ToDense(full.Size)))
                .Select(force => force[body.Unknowns]).Where(force => force.Any(entry => entry != 0));
            List<double[]> vectors = Span(k, m, Math.Pow(2 * Math.PI * hertz, 2), body is LiquidBody, [.. forces], options, cancellation);
            if (vectors.Count == 0) throw new InvalidInputException($"'{body.Parts[0].Name}' has no mode below {hertz.Show()} Hz to be reduced to. Raise that frequency.");
            double[][] elastic = [.. vectors.Select(vector => k.Apply(vector))];
            (double[] values, SmallMatrix mixes) = SmallMatrix.Create(vectors.Count, vectors.Count, (i, j) => i < j ? 0 : TensorPrimitives.Dot<double>(vectors[i], elastic[j])).SymmetricEigen();
            for (int mode = 0; mode < values.Length; mode++)
                foreach ((int i, double entry) in mixes.Mix(vectors, mode).Index()) rows.Add(stiffness.Count + mode, body.Offset + i, entry);
            sides.Add(stiffness.Count..(stiffness.Count + values.Length));
            stiffness.AddRange(values.Select(value => Math.Max(0, value)));
            firstRows.AddRange(values.Select(_ => body.Offset));
        }

        basis = rows.Build().Rows([.. Enumerable.Range(0, stiffness.Count)]);
        Dynamics = full with
        {
            M = SparseAlgebra.Diagonal([.. stiffness.Select(_ => 1.0)]),
            K = SparseAlgebra.Diagonal([.. stiffness]),
            Dashpots = full.Dashpots.Congruent(basis.Transposed()),
            MassDamping = [.. firstRows.Select(row => full.MassDamping[row])],
            StiffnessDamping = [.. firstRows.Select(row => full.StiffnessDamping[row])],
            Sides = [.. sides],
            B = SparseMatrix.Product(basis, full.B),
            C = SparseMatrix.Product(basis, full.C),
        };
    }

    public LinearDynamics Dynamics { get; }

    /// <summary>A load or a reading, on the reduced unknowns.</summary>
    public SparseVector Reduce(SparseVector vector) => vector.ToDense(full.Size) is var dense ? SparseVector.Of([.. basis.Apply(dense), .. dense[full.Displacements..]]) : vector;

    /// <summary>The reduced state nearest to a full one, in the norm of the mass.</summary>
    public double[] Project(double[] state) => [.. basis.Apply(full.M.Apply(state)), .. state[full.Displacements..]];

    public double[] Expand(double[] state) => [.. basis.ApplyTransposed(state), .. state[basis.RowCount..]];

    /// <summary>The modes below an eigenvalue and the responses to some forces, orthonormal in the mass.</summary>
    private static List<double[]> Span(SparseMatrix k, SparseMatrix m, double below, bool fluid, double[][] forces, AnalysisOptions options, CancellationToken cancellation)
    {
        ISparseSolver solver = options.SolverOrDefault;
        var problem = new MatrixEigenproblem(k, m, solver);
        var wanted = new EigenOptions { Count = 1, Threads = options.Threads };
        int count = problem.CountBelow(below, null, cancellation);
        List<double[]> candidates = [];
        if (fluid)
        {
            var spectrum = new NonzeroSpectrum(problem, wanted, NonzeroSpectrum.Floor(k.Diagonal(), m.Diagonal()), null, cancellation);
            while (spectrum.Approach() && spectrum.Below < count) candidates.AddRange(spectrum.Next(count - spectrum.Below).Where(pair => pair.Value < below).Select(pair => pair.Entries));
        }
        else if (count > 0)
        {
            candidates.AddRange(Eigensolver.Solve(problem, wanted with { Count = count }, null, cancellation).Select(pair => pair.Entries));
        }

        SparseMatrix response = SparseMatrix.Sum(1, k, 0.01 * below, m);
        using IFactorization factor = solver.Analyze(response.Pattern, cancellation).Factor(response, MatrixKind.PositiveDefinite, null, cancellation);
        foreach (double[] force in forces) factor.Solve(force, force);

        // A fluid's response mixes free flow with compression, in a ratio that depends on the frequency. A second pass parts them.
        double[][] flows = fluid ? [.. forces.Select(force => m.Apply(force))] : [];
        foreach (double[] flow in flows) factor.Solve(flow, flow);

        List<double[]> vectors = [], weighted = [];
        foreach (double[] vector in candidates.Concat(flows).Concat(forces))
        {
            cancellation.ThrowIfCancellationRequested();
            double before = m.Form(vector, vector);
            for (int i = 0; i < 2 * vectors.Count; i++) TensorPrimitives.MultiplyAdd(vectors[i % vectors.Count], -TensorPrimitives.Dot<double>(weighted[i % vectors.Count], vector), vector, vector);
            double after = m.Form(vector, vector);
            if (after <= 1e-16 * before) continue;
            TensorPrimitives.Multiply(vector, 1 / Math.Sqrt(after), vector);
            vectors.Add(vector);
            weighted.Add(m.Apply(vector));
        }

        return vectors;
    }
}
