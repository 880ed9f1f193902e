using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.LinearAlgebra.Saddles;
using Metriplex.Threading;

namespace Metriplex.Solvers.Plans;

/// <summary>Solves a saddle point by an iteration, with another plan for the unknowns that the multipliers hold.</summary>
/// <param name="shape">Its blocks.</param>
/// <param name="primal">For those that are no multipliers.</param>
/// <param name="tolerance">The share of an error that a solve leaves.</param>
internal sealed class SaddlePlan(SaddleShape shape, FactorPlan primal, double tolerance) : FactorPlan(shape.Pattern)
{
    // About four gain a digit, and each keeps two vectors.
    private const int MostSteps = 40;

    public override bool IsExact => false;

    public override IEnumerable<int[]> Interleaved => primal.Interleaved;

    public override IFactorization Create(WorkerTeam team)
    {
        SparsityPattern pattern = shape.LaplacianPattern;
        IFactorization laplacian = shape.MultiplierLayout is { } shared
            ? new SharedMultigrid(
                BlockPattern.Of(1, (_, _) => pattern), shared, 1, new OverlapFactors(new IncompleteLU(pattern, 1, 0, team), shared))
            : MemoryBudget.OfMachine.AllowsFactors(2 * SparseLU.Estimate(pattern, 1).Bytes) ? new SparseLU(pattern, 1, team)
            : new MultigridCycle(new IncompleteLU(pattern, 1, fillLevel: 0, team), team);
        var factors = new SaddleFactors(shape, primal.Create(team), laplacian);
        return new KrylovSolver(factors, tolerance, MostSteps)
        {
            Weights = factors.Scales,
            Layout = shape.Layouts is { } layouts ? DofLayout.Concatenate(layouts[0].Context, layouts) : null,
        };
    }
}
