using System.Numerics;
using FsiSolver.Forms;
using FsiSolver.Models;
using FsiSolver.Sparse;
using FsiSolver.TimeStepping;

namespace FsiSolver.Analyses;

/// <summary>A sweep over frequencies. Every load acts as cos ωt, whatever its signal.</summary>
public sealed record HarmonicOptions : ResponseOptions
{
    /// <summary>The frequencies, all positive.</summary>
    public required IReadOnlyList<double> Hertz { get; init; }

    /// <summary>Hysteretic damping of the structures, whose stiffness becomes K·(1 + iη). At resonance it equals a damping ratio of η/2.</summary>
    public double LossFactor { get; init; }

    /// <summary>Whether to keep the displacements and pressures at every frequency, and not only the probes.</summary>
    public bool KeepFields { get; init; }
}

/// <summary>The steady response of a model to loads that vary as cos ωt.</summary>
public static class HarmonicAnalysis
{
    /// <summary>Solves at each frequency, with one ordering for all.</summary>
    /// <exception cref="InvalidInputException">The model, a load or a probe is refused, or a frequency is a resonance that nothing damps.</exception>
    /// <exception cref="MemoryLimitException">The factor would not fit in memory.</exception>
    public static HarmonicResult Harmonic(this CoupledModel model, HarmonicOptions options, IProgress<ProgressReport>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(options);
        double[] hertz = [.. options.Hertz.Select(frequency => Require.Positive(frequency, "A frequency of the sweep"))];
        Require.NotNegative(options.LossFactor, "The loss factor");
        if (hertz.Length == 0 || options.Loads.Count == 0) throw new InvalidInputException("A harmonic analysis needs a frequency and a load. Give at least one of each.");
        var clock = new StageClock(progress);
        clock.Begin("finding interfaces");
        DiscreteModel discrete = ResponseModel.Discretize(model, options, spectral: false, cancellationToken);
        var loads = new LoadSet(discrete, options.Loads);
        Reading[] readings = new ProbeCompiler(discrete, loads, options).Compile(options.Probes);

        clock.Begin("assembling");
        var sweep = new Sweep(discrete, loads, options, cancellationToken);
        clock.Begin("sweeping");
        Complex[][] values = [.. readings.Select(_ => new Complex[hertz.Length])];
        List<(State, State)> kept = [];
        for (int f = 0; f < hertz.Length; f++)
        {
            (State real, State imaginary) = sweep.Solve(hertz[f]);
            for (int p = 0; p < readings.Length; p++) values[p][f] = new(readings[p].Of(real), readings[p].Of(imaginary));
            if (options.KeepFields) kept.Add((real, imaginary));
            progress?.Report(new("sweeping", (f + 1.0) / hertz.Length));
        }

        clock.Stop();
        return new(new(discrete), clock, options, hertz, values, kept, loads);
    }

    /// <summary>[K − ω²M + iωCd, −C; −Cᵀ, H/ω² − Q + iD/ω] with its links: complex symmetric, on one pattern for all ω.</summary>
    private sealed class Sweep
    {
        private readonly DiscreteModel model;
        private readonly LoadSet loads;
        private readonly double lossFactor;
        private readonly BlockSum sum;
        private readonly ISymbolicFactorization plan;
        private readonly CancellationToken cancellation;

        public Sweep(DiscreteModel model, LoadSet loads, HarmonicOptions options, CancellationToken cancellation)
        {
            (this.model, this.loads, lossFactor, this.cancellation) = (model, loads, options.LossFactor, cancellation);
            LinearDynamics d = ResponseModel.Assemble(model, options, cancellation);
            int n = d.Displacements, size = d.Size + d.Links;
            Placed[] terms =
            [
                new(d.K), new(d.M), new(BlockSum.Weighted(n, n, d.Mechanical(0, 1, 0, d.StiffnessDamping), model.Workers)), new(d.K.Block(..model.Motion.StructureSize)), new(d.C, 0, n), new(d.C.Transposed(), n),
                new(d.H, n, n), new(d.Q, n, n), new(d.D, n, n), .. LinearDynamics.LinkTerms(d.B, d.L, d.Size).Select(term => term.Term),
            ];
            sum = new(size, size, terms, model.Workers);
            plan = options.SolverOrDefault.Analyze(sum.Pattern, cancellation);
        }

        public (State Real, State Imaginary) Solve(double hertz)
        {
            double omega = 2 * Math.PI * hertz, square = omega * omega;
            var rate = new Complex(0, omega);
            Complex[] inputs = [.. loads.Terms.Select(term => term.Level == 0 ? -1 / square : term.Level == 1 ? 1 / rate : Complex.One)], x = RightSide(inputs, omega);
            try
            {
                using IComplexFactorization factor = plan.FactorComplex(
                    sum.Evaluate([1, -square, 0, 0, -1, -1, 1 / square, -1, 0, 1, 1, -1, -1], model.Workers),
                    sum.Evaluate([0, 0, omega, lossFactor, 0, 0, 0, 0, 1 / omega, 0, 0, 0, 0], model.Workers),
                    cancellation);
                factor.Solve(x, x);
            }
            catch (FactorizationException error)
            {
                throw new InvalidInputException($"At {hertz.Show(9)} Hz: {model.Singular(error.Row, null).Message} If that frequency is a resonance, add damping or leave it out.", error);
            }

            return (Part(z => z.Real), Part(z => z.Imaginary));

            State Part(Func<Complex, double> take)
            {
                var state = new State(model.Size, inputs.Length) { Loss = lossFactor / omega, Multipliers = [.. x[model.Size..(model.Size + model.Links.Count)].Select(take)] };
                for (int i = 0; i < inputs.Length; i++) state.Inputs[i] = take(inputs[i]);
                for (int i = 0; i < model.Size; i++)
                    if ((i < model.Motion.Size ? x[i] : -x[i] / square) is var z) (state.X[i], state.V[i], state.A[i]) = (take(z), take(rate * z), take(-square * z));
                return state;
            }
        }

        private Complex[] RightSide(Complex[] inputs, double omega)
        {
            double[] real = new double[sum.Pattern.RowCount], imaginary = new double[real.Length];
            void Add(SparseVector vector, Complex factor)
            {
                vector.AddTo(real, factor.Real);
                vector.AddTo(imaginary, factor.Imaginary);
            }

            foreach ((LoadTerm term, Complex factor) in loads.Terms.Zip(inputs)) Add(term.Vector, factor);
            foreach (WaveTerm wave in loads.Waves)
                foreach ((SparseVector point, double delay) in wave.Points.Zip(wave.Delays)) Add(point, Complex.FromPolarCoordinates(1, -omega * delay) * (wave.IsFlux ? new(0, omega) : Complex.One));
            foreach ((int i, PrescribedMotion motion) in ResponseModel.Drivers(model).Index()) real[model.Size + i] = motion.Amplitude.Length;
            return [.. real.Select((re, i) => new Complex(re, imaginary[i]) / (i >= model.Motion.Size && i < model.Size ? omega * omega : 1))];
        }
    }
}

/// <summary>Complex amplitudes z over a sweep; the response at a time t is the real part of z·exp(iωt). Immutable.</summary>
public sealed class HarmonicResult : AnalysisResult
{
    private readonly HarmonicOptions options;
    private readonly Complex[][] values;
    private readonly List<(State Real, State Imaginary)> states;
    private readonly LoadSet loads;

    internal HarmonicResult(ModelFields fields, StageClock clock, HarmonicOptions options, double[] hertz, Complex[][] values, List<(State, State)> states, LoadSet loads)
        : base(fields, clock) => (this.options, Hertz, this.values, this.states, this.loads, Names) = (options, hertz, values, states, loads, [.. options.Probes.Select(probe => probe.Name)]);

    /// <summary>The frequencies.</summary>
    public IReadOnlyList<double> Hertz { get; }

    /// <summary>The names of the probes.</summary>
    public IReadOnlyList<string> Names { get; }

    internal bool HasFields => options.KeepFields;

    /// <summary>A probe's amplitude at each frequency.</summary>
    /// <exception cref="ArgumentException">There is no such probe.</exception>
    public IReadOnlyList<Complex> this[string probe] => values[History.IndexOf(Names, probe)];

    /// <summary>The displacement of a part at one of the frequencies, counted from 0.</summary>
    /// <exception cref="ArgumentException">The part took no part in the analysis.</exception>
    /// <exception cref="InvalidOperationException">The fields were not kept.</exception>
    public (Field Real, Field Imaginary) Displacement(Part part, int frequency) =>
        Both(frequency, state => Fields.Displacement(part, state.X, -1, loads.Ground(state, 0), options.TotalMotion));

    /// <summary>The pressure of a fluid at one of the frequencies, counted from 0.</summary>
    /// <inheritdoc cref="Displacement" path="/exception"/>
    public (Field Real, Field Imaginary) Pressure(FluidPart part, int frequency) => Both(frequency, state =>
        Fields.Pressure(part, state.A.AsSpan(Fields.Motion.Size), Fields.Motion.CellPressures.Apply([.. state.X.Zip(state.V, (x, v) => x + options.FluidDamping * v)])));

    private (Field, Field) Both(int frequency, Func<State, Field> make) => options.KeepFields
        ? (make(states[frequency].Real), make(states[frequency].Imaginary))
        : throw new InvalidOperationException($"The fields were not kept. Set {nameof(HarmonicOptions.KeepFields)} in the options.");
}
