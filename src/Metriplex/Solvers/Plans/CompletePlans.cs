using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.Threading;

namespace Metriplex.Solvers.Plans;

/// <summary>Complete factors of an unbranched line, at a cost in proportion to its length.</summary>
internal sealed class BandedPlan(BlockPattern pattern) : FactorPlan(pattern)
{
    public override IFactorization Create(WorkerTeam team) => new BandedLU(Pattern[0, 0], Pattern.Size);
}

/// <summary>Complete factors of blocks that all lie in one space of scalars.</summary>
internal sealed class SparsePlan(BlockPattern pattern, int dimension, bool isSingle) : FactorPlan(pattern)
{
    private const double AnalysisPerNode = 3000;

    public override IFactorization Create(WorkerTeam team) => new SparseLU(Pattern[0, 0], Pattern.Size, team, isSingle);

    public override long Bytes() => SparseLU.Estimate(Pattern[0, 0], Pattern.Size, isSingle).Bytes;

    /// <summary>By the growth laws of nested dissection, since ordering the pattern would cost as much as many steps.</summary>
    public override ExpectedCost Expect(WorkerTeam team)
    {
        double nodes = Pattern[0, 0].Count;
        (double entries, double operations) = FactorEstimate.Growth(nodes, Pattern.Size, dimension);
        return ExpectedCost.OfFronts(AnalysisPerNode * nodes, entries, operations, isSingle);
    }
}

/// <summary>Complete factors of blocks in several spaces or in a space of vectors, among which there may be multipliers.</summary>
internal sealed class PivotingPlan(BlockPattern pattern, bool[] isMultiplier, bool isSingle) : FactorPlan(pattern)
{
    public override IFactorization Create(WorkerTeam team) => new PivotingLU(Pattern, isMultiplier, team, isSingle);

    public override long Bytes() => PivotingLU.Estimate(Pattern, isSingle).Bytes;

    public override ExpectedCost Expect(WorkerTeam team)
    {
        FactorEstimate estimate = PivotingLU.Estimate(Pattern, isSingle);
        return new ExpectedCost(0, estimate.FactorCost, estimate.SolveCost);
    }
}
