namespace FsiSolver.Sparse;

/// <summary>A solver that remembers its last few analyses, for a run that factors several matrices of one pattern.</summary>
internal sealed class PlanCache(ISparseSolver solver) : ISparseSolver
{
    private const int Most = 8;
    private readonly List<(SparsityPattern Pattern, ISymbolicFactorization Plan)> plans = [];

    public ISymbolicFactorization Analyze(SparsityPattern pattern, CancellationToken cancellationToken = default)
    {
        lock (plans)
        {
            if (plans.Find(known => known.Pattern.Matches(pattern)).Plan is ISymbolicFactorization found) return found;
        }

        ISymbolicFactorization plan = solver.Analyze(pattern, cancellationToken);
        lock (plans)
        {
            if (plans.Count == Most) plans.RemoveAt(0);
            plans.Add((pattern, plan));
        }

        return plan;
    }

    public void Clear()
    {
        lock (plans) plans.Clear();
    }
}
