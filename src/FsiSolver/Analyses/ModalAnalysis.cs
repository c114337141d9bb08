using FsiSolver.Eigen;
using FsiSolver.Models;
using FsiSolver.Sparse;

namespace FsiSolver.Analyses;

/// <summary>The natural frequencies and mode shapes of a model.</summary>
public static class ModalAnalysis
{
    /// <summary>The lowest coupled modes, with a proof that none is missing.</summary>
    /// <inheritdoc cref="Modes(CoupledModel, ModalOptions, IProgress{ProgressReport}?, CancellationToken)" path="/exception"/>
    public static ModalResult Modes(this CoupledModel model, int count) => model.Modes(new ModalOptions { Count = count });

    /// <summary>The lowest modes of the solids alone, with a proof that none is missing.</summary>
    /// <inheritdoc cref="Modes(CoupledModel, ModalOptions, IProgress{ProgressReport}?, CancellationToken)" path="/exception"/>
    public static ModalResult DryModes(this CoupledModel model, int count) => model.Modes(new ModalOptions { Count = count, Dry = true });

    /// <summary>The modes that the options ask for.</summary>
    /// <exception cref="InvalidInputException">The model or an option is refused, or the system is singular.</exception>
    /// <exception cref="MemoryLimitException">A factor would not fit in memory.</exception>
    /// <exception cref="ConvergenceException">The iteration did not converge, or its result could not be shown to be right.</exception>
    public static ModalResult Modes(this CoupledModel model, ModalOptions options, IProgress<ProgressReport>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(options);
        double above = Math.Pow(2 * Math.PI * Require.NotNegative(options.AboveHertz, "The lower bound on the frequency"), 2);
        var wanted = new EigenOptions
        {
            Count = options.Count,
            Above = above > 0 ? above : null,
            Tolerance = options.Tolerance,
            VerifyCount = options.VerifyCount,
            MaxIterations = options.MaxIterations,
            Threads = options.Threads,
        };
        wanted.Validate();
        var workers = new Workers(options.Threads, cancellationToken);
        var clock = new StageClock(progress);

        clock.Begin("finding interfaces");
        var discrete = new DiscreteModel(model, new() { Dry = options.Dry }, workers);
        List<double[]> freeMotions = discrete.StructureLinks.Admissible(discrete.Motion.FreeMotions());
        var wallGravity = new WallGravity(discrete);
        wallGravity.RequireSupported(freeMotions);

        clock.Begin("assembling");
        var matrices = new CoupledMatrices(discrete, () => RestState.Stiffness(discrete, options, cancellationToken));
        var problem = new CoupledEigenproblem(matrices, freeMotions, options.SolverOrDefault, workers);

        clock.Begin("solving");
        bool filtered = discrete.Motion.Liquids.Length > 0;
        IReadOnlyList<Eigenpair> pairs;
        try
        {
            pairs = filtered ? new FilteredModes(matrices, problem, wanted, progress, cancellationToken).Find(freeMotions) : Eigensolver.Solve(problem, wanted, progress, cancellationToken);
        }
        catch (FactorizationException error)
        {
            throw discrete.Singular(error.Row, error);
        }

        clock.Begin("checking");
        var fields = new ModelFields(discrete);
        Mode[] modes = new ModeEvaluator(matrices, fields, workers).Evaluate(pairs, options.Tolerance);
        wallGravity.WarnWhereItMatters(modes);
        clock.Stop();
        return new(modes, filtered || options.VerifyCount, matrices.M.Block(..discrete.Motion.StructureSize), fields, clock);
    }
}
