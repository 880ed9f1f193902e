using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.Threading;

namespace Metriplex.Solvers.Plans;

/// <summary>A way to invert the matrices on a pattern, exactly or roughly. Plans for groups of unknowns nest to make one for all.</summary>
internal abstract class FactorPlan(BlockPattern pattern)
{
    public BlockPattern Pattern => pattern;

    /// <summary>Whether a solve is exact but for round-off.</summary>
    public virtual bool IsExact => true;

    /// <summary>Whether no smooth error can hide from it, however stiff the matrix is.</summary>
    public virtual bool SeesSmoothErrors => IsExact;

    /// <summary>The groups of unknowns whose blocks it wants interleaved.</summary>
    public virtual IEnumerable<int[]> Interleaved => [[.. Enumerable.Range(0, pattern.Size)]];

    public abstract IFactorization Create(WorkerTeam team);

    /// <summary>The memory of factors that are optional; zero for those that the estimate of a run includes.</summary>
    public virtual long Bytes() => 0;

    /// <summary>Needed only of a plan that follows another in a list of candidates.</summary>
    public virtual ExpectedCost Expect(WorkerTeam team) => default;

    /// <summary>Whether it could do better than incomplete factors on a matrix like this one.</summary>
    public virtual bool Suits(BlockMatrix matrix) => true;
}
