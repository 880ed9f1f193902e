using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.Threading;

namespace Metriplex.Solvers.Plans;

/// <summary>Eliminates the unknowns that are read only through their mass matrices, and hands the rest to another plan.</summary>
internal sealed class CondensedPlan(Condensation condensation, FactorPlan kept, int dimension, bool isSingle)
    : FactorPlan(condensation.Whole)
{
    // Nanoseconds for an entry of a mass matrix, in the product and in the solve by incomplete factors that recover an unknown.
    private const double RecoveryPerEntry = 1.2;

    public override bool IsExact => kept.IsExact;

    public override bool SeesSmoothErrors => kept.SeesSmoothErrors;

    public override IEnumerable<int[]> Interleaved => [];

    public override IFactorization Create(WorkerTeam team)
    {
        IFactorization Incomplete(SparsityPattern mass) => new IncompleteLU(mass, 1, MultigridCycle.FillLevel(mass), team);

        return new CondensedFactors(condensation, kept.Create(team), (mass, layout) => (IsExact, layout.HasGhosts) switch
        {
            (true, false) => new SparseCholesky(mass, team, isSingle),
            (true, true) => SharedFactors.Direct(BlockPattern.Of(1, (_, _) => mass), [layout], dimension),
            (false, false) => Incomplete(mass),
            (false, true) => new OverlapFactors(Incomplete(mass), layout),
        });
    }

    public override long Bytes() => kept.Bytes();

    public override ExpectedCost Expect(WorkerTeam team) => kept.Expect(team)
        + new ExpectedCost(0, 0, RecoveryPerEntry * condensation.Eliminated.Sum(block => (double)Pattern[block, block].Columns.Length));

    public override bool Suits(BlockMatrix matrix) => kept.Suits(matrix);
}
