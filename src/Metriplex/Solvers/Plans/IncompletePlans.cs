using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.LinearAlgebra.Multigrid;
using Metriplex.Threading;

namespace Metriplex.Solvers.Plans;

internal sealed class IncompletePlan(BlockPattern pattern, ProblemSize size) : FactorPlan(pattern)
{
    // In a solid, fill doubles the factors. Past this size the memory matters more than the third of the iterations that it saves.
    private const long MostEntriesToFill = 40_000_000;

    private IncompleteLU? factors;

    public override bool IsExact => false;

    /// <summary>Fill pays where rows are short, and where a residual costs much beside a solve. Blocks of two cost the least.</summary>
    private int FillLevel => (size.Dimension, size.Degree, Pattern.Size) switch
    {
        (2, <= 2, 2) when Pattern.HasPointBlocks && Pattern.Entries < MostEntriesToFill => 3,
        (2, 1, > 1) => 2,
        (2, _, _) => 1,
        _ => size.Degree == 1 && Pattern.Entries < MostEntriesToFill ? 1 : 0,
    };

    /// <summary>Always the same, so that multigrid smooths with the factors that it replaces and needs no others.</summary>
    public override IncompleteLU Create(WorkerTeam team) =>
        factors ??= new IncompleteLU(Pattern.PointBlocks.Pattern, Pattern.PointBlocks.BlockSize, FillLevel, team);

    public override ExpectedCost Expect(WorkerTeam team) => new(0, Create(team).FactorCost, Create(team).SolveCost);

    public override bool Suits(BlockMatrix matrix) => false;
}

/// <summary>Multigrid for blocks that all lie in one space of nodal values, with so many components at each node.</summary>
internal sealed class MultigridPlan(IncompletePlan smoother, int components) : FactorPlan(smoother.Pattern)
{
    public override bool IsExact => false;

    /// <summary>The coarse levels hold the constants, but not the rotations of a vector.</summary>
    public override bool SeesSmoothErrors => components == 1;

    public override IFactorization Create(WorkerTeam team) => new MultigridCycle(smoother.Create(team), team, components);

    public override ExpectedCost Expect(WorkerTeam team) =>
        Create(team) is var cycle ? new(cycle.FactorCost, cycle.FactorCost, cycle.SolveCost) : default;

    /// <summary>The matrix may be that from which this one is condensed.</summary>
    public override bool Suits(BlockMatrix matrix) => Couplings.HasDiffusion(matrix, components);
}
