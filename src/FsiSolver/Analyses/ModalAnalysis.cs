using FsiSolver.Eigen;
using FsiSolver.Models;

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
        var discrete = new DiscreteModel(model, options.Dry, surfaceWaves: true, workers);
        foreach (FluidSurface surface in discrete.Fluids.Surfaces.Where(surface => surface.Kind == FluidBoundary.Absorbing))
            discrete.Warnings.Add($"Modes are undamped: the absorbing boundary '{surface.Group.Name}' was taken as a rigid wall.");
        List<double[]> freeMotions = discrete.Solids.FreeMotions();
        var wallGravity = new WallGravity(discrete);
        wallGravity.RequireSupported(freeMotions);

        clock.Begin("assembling");
        var matrices = new CoupledMatrices(discrete, workers);
        var problem = new CoupledEigenproblem(matrices, freeMotions, options.SolverOrDefault, workers);

        clock.Begin("solving");
        EigenResult pairs = Eigensolver.Solve(problem, wanted, progress, cancellationToken);

        clock.Begin("checking");
        Mode[] modes = new ModeEvaluator(matrices, workers).Evaluate(pairs, options.Tolerance, out ModeShapes shapes);
        wallGravity.WarnWhereItMatters(modes);
        return new(modes, pairs.IsComplete, shapes, clock.Stop());
    }
}
