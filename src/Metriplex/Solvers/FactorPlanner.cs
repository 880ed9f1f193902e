using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Multigrid;
using Metriplex.LinearAlgebra.Saddles;
using Metriplex.Solvers.Plans;

namespace Metriplex.Solvers;

/// <summary>Turns the structure of a Jacobian into a plan for each kind of preconditioner.</summary>
/// <remarks>
/// Unknowns that do not read each other both ways are solved in turn. In each such group, those that are read only through their mass
/// matrices are eliminated. Only what is left is factored.
/// </remarks>
internal sealed class FactorPlanner(INonlinearSystem system)
{
    // Incomplete factors of so many scalars at a node cost hardly more than those of fewer, since a column fits in one register.
    private const int SmallBlock = 4;

    private readonly Dictionary<string, IncompletePlan> smoothers = [];

    /// <summary>For the first blocks of the system.</summary>
    public FactorPlan Plan(int blocks, PreconditionerKind kind) => Split([.. Enumerable.Range(0, blocks)], kind);

    private BlockPattern Pattern(int[] members) => system.JacobianPattern(members[^1] + 1).Part(members);

    private FactorPlan Split(int[] members, PreconditionerKind kind)
    {
        int[][] groups = BlockGraph.Groups(members.Length, (row, column) => system.Couples(members[row], members[column]));
        if (groups.Length == 1)
        {
            return Condense(members, kind);
        }

        BlockPattern pattern = Pattern(members);
        double couplings = groups.Sum(group => group.Sum(row => Enumerable.Range(0, members.Length).Except(group)
            .Where(column => system.Couples(members[row], members[column])).Sum(column => (double)pattern[row, column].Columns.Length)));
        FactorPlan PlanOf(int[] group) => Condense(Array.ConvertAll(group, member => members[member]), kind);
        return new TriangularPlan(pattern, Array.ConvertAll(groups, group => (group, PlanOf(group))), couplings);
    }

    private FactorPlan Condense(int[] members, PreconditionerKind kind)
    {
        bool isComplete = kind is PreconditionerKind.SingleLU or PreconditionerKind.LU;
        bool mayPay = !Pattern(members).HasPointBlocks || (system.Size.BandWidth == 0 && (isComplete || members.Length > SmallBlock));
        return mayPay && system.Condense(members) is { } condensation
            ? new CondensedPlan(
                condensation, Factor(Array.ConvertAll(condensation.Kept, kept => members[kept]), kind), kind == PreconditionerKind.SingleLU)
            : Factor(members, kind);
    }

    private FactorPlan Factor(int[] members, PreconditionerKind kind)
    {
        BlockPattern pattern = Pattern(members);
        bool[] isMultiplier = Array.ConvertAll(members, member => system.Blocks[member].IsMultiplier);

        // The iteration for a saddle point has no place for an auxiliary field, which follows the multipliers.
        bool isIrregular = isMultiplier.Contains(true) && !isMultiplier[^1];
        if (kind is PreconditionerKind.SingleLU or PreconditionerKind.LU || isIrregular)
        {
            bool isSingle = kind != PreconditionerKind.LU, hasDiagonal = !isMultiplier.Contains(true);
            return hasDiagonal && pattern.IsUniform && system.Size.BandWidth > 0 && !isSingle ? new BandedPlan(pattern)
                : hasDiagonal && pattern.HasPointBlocks ? new SparsePlan(pattern, system.Size.Dimension, isSingle)
                : new PivotingPlan(pattern, isMultiplier, isSingle);
        }

        if (isMultiplier.Contains(true))
        {
            return Saddle(members, kind);
        }

        string key = string.Join(' ', members);
        IncompletePlan incomplete = smoothers[key] = smoothers.GetValueOrDefault(key) ?? new IncompletePlan(pattern, system.Size);
        int components = system.Blocks[members[0]].NodalComponents;
        bool canCoarsen = pattern is { IsUniform: true, Size: <= FixedUnknowns.MostBlocks } && components > 0;
        return kind == PreconditionerKind.Multigrid && canCoarsen ? new MultigridPlan(incomplete, components) : incomplete;
    }

    private SaddlePlan Saddle(int[] members, PreconditionerKind kind)
    {
        int[] primal = Array.FindAll(members, member => !system.Blocks[member].IsMultiplier);
        var shape = new SaddleShape(
            Pattern(members),
            Array.ConvertAll(primal, member => system.Blocks[member].Mass!),
            Array.ConvertAll(primal, member => system.Blocks[member].NodalComponents > 0),
            (row, column) => system.Couples(members[row], members[column]));
        return new SaddlePlan(shape, Factor(primal, kind), SolverConstants.IterationTolerance);
    }
}
