using System.Numerics;
using FsiSolver.Models;
using FsiSolver.Sparse;
using FsiSolver.TimeStepping;

namespace FsiSolver.Analyses;

/// <summary>[K − ω²M + iωCd, −C; −Cᵀ, H/ω² − Q + iD/ω] with its links: complex symmetric, on one pattern for all ω.</summary>
internal sealed class SteadyState
{
    private readonly DiscreteModel model;
    private readonly LoadSet loads;
    private readonly double lossFactor;
    private readonly BlockSum sum;
    private readonly ISymbolicFactorization plan;
    private readonly CancellationToken cancellation;

    public SteadyState(DiscreteModel model, LoadSet loads, LinearDynamics d, double lossFactor, ISparseSolver solver, CancellationToken cancellation)
    {
        (this.model, this.loads, this.lossFactor, this.cancellation) = (model, loads, lossFactor, cancellation);
        int n = d.Displacements, size = d.Size + d.Links;
        Placed[] terms =
        [
            new(d.K), new(d.M), new(BlockSum.Weighted(n, n, d.Mechanical(0, 1, 0, d.StiffnessDamping), model.Workers)), new(d.K.Block(..model.Motion.StructureSize)), new(d.C, 0, n), new(d.C.Transposed(), n),
            new(d.H, n, n), new(d.Q, n, n), new(d.D, n, n), .. LinearDynamics.LinkTerms(d.B, d.L, d.Size).Select(term => term.Term),
        ];
        sum = new(size, size, terms, model.Workers);
        plan = solver.Analyze(sum.Pattern, cancellation);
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
