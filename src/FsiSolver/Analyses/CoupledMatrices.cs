using FsiSolver.Fluids;
using FsiSolver.Models;
using FsiSolver.Sparse;
using FsiSolver.TimeStepping;

namespace FsiSolver.Analyses;

/// <summary>
/// The matrices of M·ü + K·u − C·p = f and Q·p̈ + H·p + Cᵀ·ü = b. The fluid's unknowns are in the basis of <see cref="Fluids.Cavities"/>:
/// in a cavity one of them is its uniform part, and the others are relative to that.
/// </summary>
internal sealed class CoupledMatrices
{
    private readonly Workers workers;
    private BlockSum? combined;

    public CoupledMatrices(DiscreteModel model, Func<SparseMatrix> assembleStiffness)
    {
        (Model, workers) = (model, model.Workers);
        SparseMatrix? stiffness = null, mass = null, laplacian = null, coupling = null;
        workers.Invoke(
            () => (stiffness, mass) = (assembleStiffness(), model.Motion.AssembleMass()),
            () => (laplacian, coupling) = (model.Pressures.AssembleLaplacian(), model.AssembleCoupling()));
        (K, M, NodalH, NodalC) = (stiffness!, mass!, laplacian!, coupling!);
        (Compressibility, SurfaceWaves) = (model.Pressures.AssembleCompressibility(), model.Pressures.AssembleSurfaceWaves());
        NodalQ = SparseMatrix.Sum(1, Compressibility, 1, SurfaceWaves);
        (H, Q, C) = (Cavities.Pinned(NodalH, regular: false), Cavities.Both(NodalQ), Cavities.Columns(NodalC));
        CTransposed = C.Transposed();
    }

    public DiscreteModel Model { get; }

    public Cavities Cavities => Model.Pressures.Cavities;

    public int SolidSize => K.RowCount;

    public int FluidSize => H.RowCount;

    public int Size => SolidSize + FluidSize;

    /// <summary>The multipliers and frame unknowns, which follow the others in a shifted matrix.</summary>
    public int LinkSize => Model.Links.Count + Model.Links.L.ColumnCount;

    /// <summary>The negative pivots of a shifted matrix that stand for no mode: one for each cavity and each multiplier.</summary>
    public int ExtraPivots => Cavities.Count + Model.Links.Count;

    public SparseMatrix K { get; }

    public SparseMatrix M { get; }

    public SparseMatrix H { get; }

    public SparseMatrix Q { get; }

    public SparseMatrix C { get; }

    public SparseMatrix CTransposed { get; }

    /// <summary>H on nodal values, as are the other "nodal" matrices and the two parts of Q.</summary>
    public SparseMatrix NodalH { get; }

    public SparseMatrix NodalC { get; }

    public SparseMatrix NodalQ { get; }

    public SparseMatrix Compressibility { get; }

    public SparseMatrix SurfaceWaves { get; }

    public SparsityPattern Pattern => Combined.Pattern;

    private BlockSum Combined => combined ??= new(
        Size + LinkSize,
        Size + LinkSize,
        [
            new(K), new(M), new(C, 0, SolidSize), new(CTransposed, SolidSize), new(H, SolidSize, SolidSize), new(Q, SolidSize, SolidSize),
            .. LinearDynamics.LinkTerms(Model.Links.B, Model.Links.L, Size).Select(term => term.Term),
        ],
        workers);

    /// <summary>The symmetric matrix [K − σM, −C; −Cᵀ, H/σ − Q], on displacements and pressures, bordered by the links.</summary>
    public SparseMatrix Shifted(double shift) => Combined.Evaluate([1, -shift, -1, -1, 1 / shift, -1, 1, 1, -1, -1], workers);

    /// <summary>The column of C for a cavity's uniform pressure, which is also how each motion changes its volume.</summary>
    public double[] VolumeChange(int cavity)
    {
        var column = new double[SolidSize];
        IndexLists rows = CTransposed.Pattern.Rows;
        for (int at = rows.Starts[Cavities.Pins[cavity]]; at < rows.Starts[Cavities.Pins[cavity] + 1]; at++) column[rows.Items[at]] = CTransposed.Entries[at];
        return column;
    }

    /// <summary>The volume that a cavity's fluid gives up to a unit of uniform pressure; 0 if it is sealed and incompressible.</summary>
    public double Compliance(int cavity) => Q[Cavities.Pins[cavity], Cavities.Pins[cavity]];
}
