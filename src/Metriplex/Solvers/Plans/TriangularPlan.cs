using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.Threading;

namespace Metriplex.Solvers.Plans;

/// <summary>Solves groups of unknowns in turn, each by its own plan.</summary>
/// <param name="pattern">That of all.</param>
/// <param name="groups">Each reads only itself and earlier ones.</param>
/// <param name="couplings">The entries of the blocks between groups that are not zero.</param>
internal sealed class TriangularPlan(BlockPattern pattern, (int[] Members, FactorPlan Plan)[] groups, double couplings)
    : FactorPlan(pattern)
{
    public override bool IsExact => Array.TrueForAll(groups, group => group.Plan.IsExact);

    public override bool SeesSmoothErrors => Array.TrueForAll(groups, group => group.Plan.SeesSmoothErrors);

    public override IEnumerable<int[]> Interleaved =>
        groups.SelectMany(group => group.Plan.Interleaved.Select(members => Array.ConvertAll(members, member => group.Members[member])));

    public override IFactorization Create(WorkerTeam team) =>
        new TriangularFactors(Pattern, Array.ConvertAll(groups, group => (group.Members, group.Plan.Create(team))), couplings);

    public override long Bytes() => groups.Sum(group => group.Plan.Bytes());

    public override ExpectedCost Expect(WorkerTeam team) =>
        groups.Aggregate(default(ExpectedCost), (sum, group) => sum + group.Plan.Expect(team));

    public override bool Suits(BlockMatrix matrix) => Array.Exists(groups, group => group.Plan.Suits(matrix.Part(group.Members)));
}
