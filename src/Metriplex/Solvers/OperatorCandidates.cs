using Metriplex.LinearAlgebra;
using Metriplex.LinearAlgebra.Factorizations;
using Metriplex.LinearAlgebra.Multigrid;
using Metriplex.LinearAlgebra.Orderings;
using Metriplex.Threading;
using static Metriplex.Solvers.SolverConstants;

namespace Metriplex.Solvers;

/// <summary>A way to solve with an operator, and the largest share of an error that it may leave if it is to be kept.</summary>
internal sealed record Candidate(string Name, IFactorization Factors, double RequiredContraction);

/// <summary>The ways to solve with the matrix of an auxiliary problem, the cheapest first.</summary>
internal sealed class OperatorCandidates(ConstantOperator definition, PointBlockMatrix matrix, DofLayout layout)
{
    // The largest dense part of complete factors has about this many entries for each node of a cube of 28³, where multigrid draws level.
    private const double WideSeparator = 15;

    // A fault in multigrid shows in so many cycles for one correction, and complete factors are then priced exactly.
    private const int ManyCycles = 6;
    private const int MostCycles = 25;

    // The corrections over which the price of complete factors is spread: those of some tens of steps.
    private const double Corrections = 300;

    private readonly WorkerTeam team = layout.Context.Team;
    private readonly MemoryBudget memory = layout.Context.Memory;

    private SparsityPattern Pattern => matrix.Pattern;

    private bool IsSymmetric => Array.TrueForAll(definition.Terms, term => term.Matrix.IsSymmetric);

    private FactorEstimate Complete =>
        IsSymmetric ? SparseCholesky.Estimate(Pattern, singlePrecision: true) : SparseLU.Estimate(Pattern, 1);

    public IEnumerable<Candidate> InOrder(bool isBanded, PreconditionerKind choice, bool willBeRenewed) =>
        layout.HasGhosts ? Shared(isBanded, choice, dropsZeros: !willBeRenewed) : Alone(isBanded, choice);

    private IEnumerable<Candidate> Shared(bool isBanded, PreconditionerKind choice, bool dropsZeros)
    {
        bool mayIterate = choice == PreconditionerKind.Multigrid
            || (choice is not (PreconditionerKind.SingleLU or PreconditionerKind.LU) && !isBanded && layout.Total > FewestForMultigrid);
        if (mayIterate)
        {
            bool isElliptic = definition.NodalComponents > 0
                && layout.Ranks.Any(Couplings.IsDiffusive(matrix.Blocks[0, 0], definition.NodalComponents));
            IFactorization rough = isElliptic
                ? new SharedMultigrid(matrix.Blocks.Pattern, layout, definition.NodalComponents, smoother: null, dropsZeros)
                : new OverlapFactors(new IncompleteLU(Pattern, 1, MultigridCycle.FillLevel(Pattern), team), layout);
            string name = isElliptic ? LinearSolverNames.Multigrid : LinearSolverNames.IncompleteLU;
            yield return new(name, new KrylovSolver(rough, IterationTolerance, MostCycles) { Layout = layout }, IterationContraction);
        }

        yield return new(
            LinearSolverNames.SharedLU, SharedFactors.Direct(matrix.Blocks.Pattern, [layout], dimension: 2), SingularContraction);
    }

    private IEnumerable<Candidate> Alone(bool isBanded, PreconditionerKind choice)
    {
        if (isBanded)
        {
            yield return new(LinearSolverNames.BandedLU, new BandedLU(Pattern, 1), SingularContraction);
            yield break;
        }

        if (TriesMultigrid(choice))
        {
            var smoother = new IncompleteLU(Pattern, 1, MultigridCycle.FillLevel(Pattern), team);
            var cycle = new MultigridCycle(smoother, team, definition.NodalComponents);
            yield return new(LinearSolverNames.Multigrid, new KrylovSolver(cycle, IterationTolerance, MostCycles), IterationContraction);
        }

        if (IsSymmetric)
        {
            yield return new(LinearSolverNames.SingleCholesky, new SparseCholesky(Pattern, team, singlePrecision: true), SingleContraction);
            yield return new(LinearSolverNames.Cholesky, new SparseCholesky(Pattern, team, singlePrecision: false), SingularContraction);
        }

        IFactorization general =
            definition.IsSystem ? new PivotingLU(matrix.Blocks.Pattern, [false], team) : new SparseLU(Pattern, 1, team);
        yield return new(LinearSolverNames.SparseLU, general, SingularContraction);
        if (IsSymmetric && SparseCholesky.ByColumns(Pattern, team, memory) is { } stable)
        {
            yield return new(LinearSolverNames.Cholesky, stable, SingularContraction);
        }
    }

    /// <summary>Whether multigrid has proved so slow that complete factors would be faster, and they fit.</summary>
    public bool IsOutdone(IFactorization tried, PreconditionerKind choice) =>
        tried is KrylovSolver { Uses: >= ManyCycles, Layout: null } && choice != PreconditionerKind.Multigrid && Complete is var factors
        && memory.AllowsFactors(factors.Bytes) && factors.SolveCost + (factors.FactorCost / Corrections) < tried.SolveCost;

    /// <summary>A wide mesh is judged without ordering it, which alone would take longer than multigrid's whole set-up.</summary>
    private bool TriesMultigrid(PreconditionerKind choice) => definition.NodalComponents > 0
        && choice is not (PreconditionerKind.SingleLU or PreconditionerKind.LU)
        && (choice == PreconditionerKind.Multigrid || IsWide || !memory.AllowsFactors(Complete.Bytes))
        && Couplings.IsDiffusive(matrix.Blocks[0, 0], definition.NodalComponents);

    private bool IsWide => Pattern.Count > FewestForMultigrid
        && Math.Pow(CuthillMcKee.Of(Pattern).WidestLevel, 2) > WideSeparator * Pattern.Count;
}
