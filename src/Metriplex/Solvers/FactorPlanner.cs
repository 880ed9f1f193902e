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

    private Ranks Ranks => system.Unknowns.Layout.Ranks;

    /// <summary>For the first blocks of the system.</summary>
    public FactorPlan Plan(int blocks, PreconditionerKind kind) => Split([.. Enumerable.Range(0, blocks)], kind);

    private BlockPattern Pattern(int[] members) => system.JacobianPattern(members[^1] + 1).Part(members);

    private DofLayout[] Layouts(int[] members) => Array.ConvertAll(members, member => system.Unknowns.Blocks[member].Layout);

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
        bool mayPay = Ranks.Any(!Pattern(members).HasPointBlocks)
            || (system.Size.BandWidth == 0 && (isComplete || members.Length > SmallBlock));
        return mayPay && system.Condense(members) is { } condensation
            ? new CondensedPlan(
                condensation, Factor(Array.ConvertAll(condensation.Kept, kept => members[kept]), kind), system.Size.Dimension,
                kind == PreconditionerKind.SingleLU)
            : Factor(members, kind);
    }

    private FactorPlan Factor(int[] members, PreconditionerKind kind)
    {
        BlockPattern pattern = Pattern(members);
        bool[] isMultiplier = Array.ConvertAll(members, member => system.Blocks[member].IsMultiplier);

        // The iteration for a saddle point has no place for an auxiliary field, which follows the multipliers.
        bool isIrregular = isMultiplier.Contains(true) && !isMultiplier[^1];
        bool isComplete = kind is PreconditionerKind.SingleLU or PreconditionerKind.LU || isIrregular;
        if (Ranks.AreSeveral && (isComplete || Array.Exists(Layouts(members), layout => layout.IsGlobal)))
        {
            return new SharedDirectPlan(pattern, Layouts(members), system.Size.Dimension, isMultiplier);
        }

        if (isComplete)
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
        bool coarsens = kind == PreconditionerKind.Multigrid && pattern is { IsUniform: true, Size: <= FixedUnknowns.MostBlocks }
            && components > 0;
        if (!Ranks.AreSeveral)
        {
            return coarsens ? new MultigridPlan(incomplete, components) : incomplete;
        }

        var overlapping = new OverlapPlan(incomplete, Layouts(members));
        return coarsens ? new SharedMultigridPlan(overlapping, Layouts(members)[0], components) : overlapping;
    }

    private SaddlePlan Saddle(int[] members, PreconditionerKind kind)
    {
        int[] primal = Array.FindAll(members, member => !system.Blocks[member].IsMultiplier);
        var shape = new SaddleShape(
            Pattern(members),
            Array.ConvertAll(primal, member => system.Blocks[member].Mass!),
            Array.ConvertAll(primal, member => system.Blocks[member].NodalComponents > 0),
            (row, column) => system.Couples(members[row], members[column]))
        {
            Layouts = Ranks.AreSeveral ? Layouts(members) : null,
        };
        return new SaddlePlan(shape, Factor(primal, kind), SolverConstants.IterationTolerance);
    }
}
