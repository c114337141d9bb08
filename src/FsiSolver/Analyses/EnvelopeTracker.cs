using System.Runtime.CompilerServices;
using FsiSolver.Models;
using FsiSolver.Solids;

namespace FsiSolver.Analyses;

/// <summary>The extreme principal stresses that the nodes of one solid have seen.</summary>
internal sealed class EnvelopeTracker
{
    private const int NodesPerTask = 1024;
    private readonly SolidBody body;
    private readonly StressRecovery recovery;
    private readonly Workers workers;
    private readonly double[] nodal;
    private readonly double[] atRest;
    private readonly double[] greatest;
    private readonly double[] least;
    private readonly Action<int> update;

    /// <summary>The stresses include those of the displacements at rest, if they are given.</summary>
    public EnvelopeTracker(SolidBody body, SolidPart part, double[]? rest, Workers workers)
    {
        (this.body, Part, recovery, this.workers, nodal) = (body, part, body.Recovery(part), workers, new double[body.Nodal.Size]);
        atRest = rest is null ? new double[nodal.Length] : body.Space.Expand(body.Slice(rest));
        (greatest, least) = ([.. body.Layout.Positions.Select(_ => double.MinValue)], [.. body.Layout.Positions.Select(_ => double.MaxValue)]);
        update = Update;
    }

    public SolidPart Part { get; }

    public StressEnvelope Envelope => new(ModelFields.Scalar(body, [.. greatest]), ModelFields.Scalar(body, [.. least]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(ReadOnlySpan<double> displacements)
    {
        ReadOnlySpan<double> own = body.Slice(displacements);
        for (int node = 0, at = 0, components = body.Nodal.Components; node < greatest.Length; node++)
        {
            Vector3D move = body.Space.Unknowns.At(node, own);
            for (int axis = 0; axis < components; axis++, at++) nodal[at] = atRest[at] + move[axis];
        }

        workers.For((greatest.Length + NodesPerTask - 1) / NodesPerTask, update);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update(int task)
    {
        for (int node = task * NodesPerTask; node < Math.Min(greatest.Length, (task + 1) * NodesPerTask); node++)
        {
            (double low, double high) = StressRecovery.Principal(recovery.At(node, nodal));
            (least[node], greatest[node]) = (Math.Min(least[node], low), Math.Max(greatest[node], high));
        }
    }
}
