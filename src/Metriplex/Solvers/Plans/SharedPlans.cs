using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.LinearAlgebra.Multigrid;
using Metriplex.Threading;

namespace Metriplex.Solvers.Plans;

/// <summary>Complete factors over all ranks.</summary>
internal sealed class SharedDirectPlan(BlockPattern pattern, DofLayout[] layouts, int dimension, bool[] isMultiplier) : FactorPlan(pattern)
{
    private readonly FactorEstimate estimate = SharedFactors.EstimateDirect(pattern, layouts, dimension);

    // It reads each block where it lies, and a block that is zero need not be stored.
    public override IEnumerable<int[]> Interleaved => [];

    public override IFactorization Create(WorkerTeam team) => SharedFactors.Direct(Pattern, layouts, dimension, isMultiplier);

    public override long Bytes() => estimate.Bytes;

    public override ExpectedCost Expect(WorkerTeam team) => new(estimate.FactorCost, estimate.FactorCost, estimate.SolveCost);
}

/// <summary>Incomplete factors on each rank, which overlap.</summary>
internal sealed class OverlapPlan(IncompletePlan local, DofLayout[] layouts) : FactorPlan(local.Pattern)
{
    public override bool IsExact => false;

    public override IFactorization Create(WorkerTeam team) =>
        new OverlapFactors(local.Create(team), DofLayout.Concatenate(layouts[0].Context, layouts));

    public override ExpectedCost Expect(WorkerTeam team) => local.Expect(team);

    public override bool Suits(BlockMatrix matrix) => false;
}

/// <summary>Multigrid over all ranks, for blocks that all lie in one space of nodal values, with so many components at each node.</summary>
internal sealed class SharedMultigridPlan(OverlapPlan smoother, DofLayout layout, int components) : FactorPlan(smoother.Pattern)
{
    private readonly FactorEstimate estimate = SharedFactors.EstimateMultigrid(smoother.Pattern, layout.Ranks);

    public override bool IsExact => false;

    public override bool SeesSmoothErrors => components == 1;

    public override IFactorization Create(WorkerTeam team) => new SharedMultigrid(Pattern, layout, components, smoother.Create(team));

    public override ExpectedCost Expect(WorkerTeam team) => new(estimate.FactorCost, estimate.FactorCost, estimate.SolveCost);

    public override bool Suits(BlockMatrix matrix) => Couplings.HasDiffusion(matrix, components);
}
