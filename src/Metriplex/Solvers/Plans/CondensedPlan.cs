using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.Threading;

namespace Metriplex.Solvers.Plans;

/// <summary>Eliminates the unknowns that are read only through their mass matrices, and hands the rest to another plan.</summary>
internal sealed class CondensedPlan(Condensation condensation, FactorPlan kept, bool isSingle) : FactorPlan(condensation.Whole)
{
    // Nanoseconds for an entry of a mass matrix, in the product and in the solve by incomplete factors that recover an unknown.
    private const double RecoveryPerEntry = 1.2;

    public override bool IsExact => kept.IsExact;

    public override bool SeesSmoothErrors => kept.SeesSmoothErrors;

    public override IEnumerable<int[]> Interleaved => [];

    public override IFactorization Create(WorkerTeam team) => new CondensedFactors(condensation, kept.Create(team), mass =>
        IsExact ? new SparseCholesky(mass, team, isSingle) : new IncompleteLU(mass, 1, MultigridCycle.FillLevel(mass), team));

    public override long Bytes() => kept.Bytes();

    public override ExpectedCost Expect(WorkerTeam team) => kept.Expect(team)
        + new ExpectedCost(0, 0, RecoveryPerEntry * condensation.Eliminated.Sum(block => (double)Pattern[block, block].Columns.Length));

    public override bool Suits(BlockMatrix matrix) => kept.Suits(matrix);
}
