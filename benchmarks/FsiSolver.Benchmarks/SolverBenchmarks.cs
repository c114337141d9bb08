using BenchmarkDotNet.Attributes;
using FsiSolver.Elements;
using FsiSolver.Forms;
using FsiSolver.Meshes;
using FsiSolver.Solids;
using FsiSolver.Sparse;

namespace FsiSolver.Benchmarks;

/// <summary>The phases of a solve, on an elastic cube of quadratic tetrahedra with 45 000 unknowns.</summary>
[MemoryDiagnoser]
public class SolverBenchmarks
{
    private FunctionSpace space = null!;
    private SparseMatrix stiffness = null!;
    private SparseMatrix target = null!;
    private ISymbolicFactorization plan = null!;
    private IFactorization factor = null!;
    private double[] loads = [];
    private double[] solutions = [];

    [Params(1, 2)]
    public int Threads { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        Mesh cube = Mesh.FromBlocks(Block.Box("cube", default, new(1, 1, 1), 12, 12, 12) with { CellType = CellType.Tetrahedron4 });
        space = new FunctionSpace(cube.All, 2, 3) { Threads = Threads }.Fix(cube["cube.bottom"]);
        stiffness = space.AssembleBlocks(ElasticityForm.Isotropic(1, 0.3));
        target = new(stiffness.Pattern);
        plan = Analyze();
        factor = plan.Factor(stiffness, MatrixKind.PositiveDefinite);
        (loads, solutions) = ([.. Enumerable.Repeat(1.0, 8 * space.Size)], new double[8 * space.Size]);
    }

    [GlobalCleanup]
    public void Cleanup() => factor.Dispose();

    [Benchmark]
    public SparseMatrix Assemble() => space.AssembleBlocks(ElasticityForm.Isotropic(1, 0.3), addTo: target);

    [Benchmark]
    public ISymbolicFactorization Analyze() => new SupernodalSolver { Threads = Threads }.Analyze(stiffness.Pattern);

    [Benchmark]
    public void Cholesky() => plan.Factor(stiffness, MatrixKind.PositiveDefinite).Dispose();

    [Benchmark]
    public void PivotedLdl() => plan.Factor(stiffness, MatrixKind.Symmetric).Dispose();

    [Benchmark]
    public void SolveOne() => factor.Solve(loads.AsSpan(0, space.Size), solutions.AsSpan(0, space.Size));

    [Benchmark]
    public void SolveEight() => factor.Solve(loads, solutions);
}
