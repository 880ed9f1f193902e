using Metriplex.Solvers.Plans;

namespace Metriplex.Solvers;

/// <summary>Lists the preconditioners that may serve a system, from the weakest to the strongest.</summary>
internal sealed class PreconditionerLadder
{
    // With vectors, one stiff solve takes incomplete factors about so many iterations. Complete ones that cost less are taken at once.
    private const double VectorIterations = 100;

    // Likewise the nanoseconds, for each entry of a saddle point, that three steps take by iteration.
    private const double SaddleCostPerEntry = 300;

    // With more unknowns, complete factors in 3D are never that cheap, and the ordering that would show it is not either.
    private const int MostUnknownsToOrder = 500_000;

    private readonly INonlinearSystem system;
    private readonly MemoryBudget memory;
    private readonly FactorPlanner planner;
    private readonly int needed;
    private readonly bool factorsElliptic;

    public PreconditionerLadder(INonlinearSystem system, MemoryBudget memory)
    {
        (this.system, this.memory, planner) = (system, memory, new FactorPlanner(system));

        // An elliptic subproblem has its own solver and couples weakly. Any other makes the system stiff, so all are factored.
        UnknownBlock[] subproblems = system.Blocks[system.CoupledCount..];
        bool separable = Array.TrueForAll(subproblems, block => block.IsElliptic);
        needed = separable ? system.CoupledCount : system.Blocks.Length;
        factorsElliptic = !separable && Array.Exists(subproblems, block => block.IsElliptic);
    }

    private bool HasMultiplier => Array.Exists(system.Blocks, block => block.IsMultiplier);

    private Ranks Ranks => system.Unknowns.Layout.Ranks;

    private bool IsSmall => system.Unknowns.Layout.Total < MostUnknownsToOrder;

    private bool IsLine => system.Size.BandWidth > 0;

    /// <summary>The user's choice, or all that suit the system.</summary>
    public PreconditionerDesign[] For(PreconditionerKind choice) => choice switch
    {
        PreconditionerKind.IncompleteLU or PreconditionerKind.Multigrid => [Design(choice)],
        PreconditionerKind.SingleLU or PreconditionerKind.LU => [Affordable(Design(choice))],
        _ when IsLine => [Design(PreconditionerKind.LU)],
        _ => Climb(Design(PreconditionerKind.SingleLU), Design(PreconditionerKind.LU)),
    };

    private PreconditionerDesign[] Climb(PreconditionerDesign single, PreconditionerDesign complete) =>
        PrefersComplete(single) && memory.AllowsFactors(single.Plan.Bytes()) ? [single, complete]
        : HasMultiplier ? [Design(PreconditionerKind.Multigrid), single, complete]
        : [Design(PreconditionerKind.IncompleteLU), Design(PreconditionerKind.Multigrid), single, complete];

    /// <remarks>
    /// Incomplete factors are poor for an elliptic problem among the others. Nor do they pay for vectors or several spaces in 2D,
    /// where they cost about as much to apply as complete single ones.
    /// </remarks>
    private bool PrefersComplete(PreconditionerDesign single) => factorsElliptic
        || ((HasMultiplier || Ranks.Any(!system.JacobianPattern(needed).HasPointBlocks))
            && ((system.Size.Dimension <= 2 && (!Ranks.AreSeveral || IsSmall)) || Ranks.All(IsCheap(single.Plan))));

    private bool IsCheap(FactorPlan plan) => IsSmall
        && plan.Expect(system.Unknowns.Layout.Context.Team) is var cost
        && cost.Factor < (HasMultiplier
            ? SaddleCostPerEntry * plan.Pattern.Entries
            : VectorIterations * (system.ResidualCost + cost.Solve));

    private PreconditionerDesign Design(PreconditionerKind kind)
    {
        int blocks = kind == PreconditionerKind.LU ? system.Blocks.Length : needed;
        bool isBanded = IsLine && !HasMultiplier && system.JacobianPattern(blocks).IsUniform;
        return new PreconditionerDesign(LinearSolverNames.Of(kind, isBanded, Ranks.AreSeveral), () => planner.Plan(blocks, kind));
    }

    private PreconditionerDesign Affordable(PreconditionerDesign design) =>
        design.Plan.Bytes() is var bytes && bytes > memory.AvailableBytes
            ? throw new SetupException(SetupSubject.Scheme, "preconditioner", FormattableString.Invariant(
                $"These factors need {bytes / 1e9:G3} GB, and there are {memory.AvailableBytes / 1e9:G3} GB. Choose auto instead."))
            : design;
}
