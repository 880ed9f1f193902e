using Metriplex.LinearAlgebra;
using Metriplex.Solvers.Plans;

namespace Metriplex.Solvers;

/// <summary>The preconditioners that may serve a system, from the weakest to the strongest. Each is built when first used.</summary>
internal sealed class PreconditionerSet
{
    // Passes over the unknowns that an iteration makes besides, for its norms and for Anderson's method, in nanoseconds a value.
    private const double VectorWork = 4;

    // With complete factors: the iterations of a linear solve and of a nonlinear one, and the solves that the factors of the latter last.
    private const double LinearIterations = 2.5;
    private const double NonlinearIterations = 6;
    private const double SolvesPerFactor = 8;

    // Multigrid gains about one digit at each iteration.
    private const double MultigridIterations = 10;

    private readonly INonlinearSystem system;
    private readonly MemoryBudget memory;
    private readonly PreconditionerDesign[] designs;
    private readonly Preconditioner?[] built;
    private readonly ExpectedCost?[] expected;
    private readonly bool[] tooLarge;
    private readonly double?[] unsuitedAt;
    private readonly double[] costsBesideSolve;
    private readonly Dictionary<string, IJacobian> jacobians = [];

    public PreconditionerSet(INonlinearSystem system, IEnumerable<PreconditionerDesign> designs, MemoryBudget memory)
    {
        (this.system, this.designs, this.memory) = (system, [.. designs], memory);
        built = new Preconditioner?[this.designs.Length];
        expected = new ExpectedCost?[this.designs.Length];
        tooLarge = new bool[this.designs.Length];
        unsuitedAt = new double?[this.designs.Length];
        costsBesideSolve = new double[this.designs.Length];
    }

    private ComputeContext Context => system.Unknowns.Layout.Context;

    public Preconditioner this[int level] => built[level] ??= Build(designs[level]);

    /// <summary>The user's choice, or all that suit the system.</summary>
    public static PreconditionerSet For(INonlinearSystem system, PreconditionerKind choice, MemoryBudget memory) =>
        new(system, new PreconditionerLadder(system, memory).For(choice), memory);

    public int Count => designs.Length;

    public bool IsExact(int level) => designs[level].IsExact;

    /// <summary>Whether there is such a level, and it is not yet known to be of no use. This costs nothing to ask.</summary>
    public bool MayHave(int level) => level < designs.Length && !tooLarge[level] && unsuitedAt[level] != system.Parameter;

    /// <summary>Whether there is such a level that fits in memory and suits the Jacobian. Finding out may order the pattern.</summary>
    public bool Has(int level)
    {
        if (MayHave(level) && built[level] is null)
        {
            FactorPlan plan = designs[level].Plan;
            tooLarge[level] = Context.Ranks.Any(!memory.AllowsFactors(plan.Bytes()));
            bool suits = plan.IsExact || Context.Ranks.Any(this[0].Matrix is not { } matrix || plan.Suits(matrix));
            unsuitedAt[level] = suits ? null : system.Parameter;
        }

        return MayHave(level);
    }

    /// <summary>The nanoseconds of one iteration with a level's factors.</summary>
    public double IterationCost(int level) => CostBesideSolve(level) + this[level].SolveCost;

    /// <summary>The expected nanoseconds to change to a stronger level, and of each solve with it.</summary>
    /// <param name="level">The stronger level.</param>
    /// <param name="isConstant">Whether the Jacobian is.</param>
    /// <param name="leastIterations">Those that no preconditioner is expected to save.</param>
    public (double Price, double PerSolve) Expect(int level, bool isConstant, double leastIterations = 0)
    {
        ExpectedCost cost = expected[level] ??= Slowest(designs[level].Plan.Expect(Context.Team));
        double iterations = !IsExact(level) ? MultigridIterations : isConstant ? LinearIterations : NonlinearIterations;
        double solving = Math.Max(iterations, leastIterations) * (CostBesideSolve(level) + cost.Solve);
        return (cost.Factor + (built[level] is null ? cost.Analysis : 0), solving + (isConstant ? 0 : cost.Factor / SolvesPerFactor));
    }

    private ExpectedCost Slowest(ExpectedCost cost) =>
        new(Context.Ranks.Max(cost.Analysis), Context.Ranks.Max(cost.Factor), Context.Ranks.Max(cost.Solve));

    private double CostBesideSolve(int level)
    {
        if (costsBesideSolve[level] == 0)
        {
            double cost = system.ResidualCost + (VectorWork * system.Unknowns.Length);
            foreach (UnknownBlock block in system.Blocks.AsSpan(designs[level].Blocks))
            {
                cost += block.Subproblem!.Cost;
            }

            costsBesideSolve[level] = Context.Ranks.Max(cost);
        }

        return costsBesideSolve[level];
    }

    private Preconditioner Build(PreconditionerDesign design)
    {
        int[][] interleaved = [.. design.Plan.Interleaved];
        string layout = $"{design.Blocks}: {string.Join(", ", interleaved.Select(members => string.Join(' ', members)))}";
        if (!jacobians.TryGetValue(layout, out IJacobian? jacobian))
        {
            jacobians[layout] = jacobian = system.CreateJacobian(design.Blocks, interleaved);
        }

        return new Preconditioner(design, jacobian, design.Plan.Create(Context.Team), Context);
    }
}
