using Metriplex.LinearAlgebra.Dense;
using Metriplex.LinearAlgebra.Multigrid;
using Metriplex.Threading;

namespace Metriplex.LinearAlgebra.Factorizations;

/// <summary>One cycle of algebraic multigrid: a correction from a coarser level, and then one by incomplete factors.</summary>
/// <remarks>All unknowns of a node share one interpolation and are smoothed together, so the blocks may be coupled in any way.</remarks>
/// <param name="smoother">The incomplete factors of this level.</param>
/// <param name="team">The threads.</param>
/// <param name="components">The successive rows that belong to one vector, which are coarsened apart.</param>
internal sealed class MultigridCycle(IncompleteLU smoother, WorkerTeam team, int components = 1) : IFactorization
{
    // Complete factors of so few nodes cost less than further levels would.
    private const int CoarsestNodes = 400;

    // Fill pays in rows that are shorter than this, as those of a surface are.
    private const long ShortRow = 20;

    // Beside the smoother's: the costs of moving a matrix and vectors to the next level, and guesses at those of all below.
    private const double ProjectionCost = 1.2;
    private const double TransferCost = 0.9;
    private const double CoarseCost = 0.6;

    // Coarsening so many values leaves garbage that would count in the peak.
    private const int WorthACollection = 5_000_000;

    private double[] residual = [];
    private PointBlockMatrix? laplacian;
    private bool isFinest = true;
    private CoarseLevel? coarser;

    public double FactorCost => ((1 + ProjectionCost) * smoother.FactorCost) + (coarser?.FactorCost ?? (CoarseCost * smoother.FactorCost));

    public double SolveCost => ((1 + TransferCost) * smoother.SolveCost) + (coarser?.SolveCost ?? (CoarseCost * smoother.SolveCost));

    /// <summary>The fill of incomplete factors that smooths best for its cost.</summary>
    public static int FillLevel(SparsityPattern graph) => graph.Columns.Length < ShortRow * graph.Count ? 1 : 0;

    /// <summary>The first matrix with any diffusion decides the levels, and the later ones reuse them.</summary>
    public bool Factor(PointBlockMatrix matrix)
    {
        if (!smoother.Factor(matrix))
        {
            return false;
        }

        if (coarser is null && TryCoarsen(matrix) && matrix.Values.Length > WorthACollection)
        {
            Garbage.Return();
        }

        return coarser?.Factor(matrix) != false;
    }

    public void Solve(ReadOnlySpan<double> rightSide, Span<double> solution)
    {
        if (coarser is null)
        {
            smoother.Solve(rightSide, solution);
            return;
        }

        rightSide[..residual.Length].CopyTo(residual);
        coarser.Correct(residual, solution);
        smoother.Solve(residual, residual);
        Vectors.Add(1, residual, solution[..residual.Length]);
    }

    private bool TryCoarsen(PointBlockMatrix matrix)
    {
        PointBlockMatrix? ties = isFinest ? Couplings.Of(matrix, components) : laplacian;
        (coarser, laplacian) = (ties is null ? null : Coarsen(ties, matrix.BlockSize), null);
        Array.Resize(ref residual, coarser is null ? 0 : matrix.Pattern.Count * matrix.BlockSize);
        return coarser is not null;
    }

    private CoarseLevel? Coarsen(PointBlockMatrix ties, int blockSize)
    {
        var aggregation = new Aggregation(ties);
        if (aggregation.Count == 0)
        {
            return null;
        }

        var pattern = new GalerkinPattern(ties.Pattern, aggregation.Interpolate());
        if (!pattern.IsUsable)
        {
            return null;
        }

        CoarseSpace space = CoarseSpace.Create(pattern, blockSize, team);
        if (aggregation.Count <= CoarsestNodes)
        {
            return new CoarseLevel(space, new SparseLU(pattern.Coarse, blockSize, team), mayRepeat: false);
        }

        var coarseTies = new PointBlockMatrix(pattern.Coarse, 1);
        new GalerkinProduct<SizeOne>(pattern, 1, new FixedUnknowns(ties)).Form(ties, coarseTies);
        var cycle = new MultigridCycle(new IncompleteLU(pattern.Coarse, blockSize, FillLevel(pattern.Coarse), team), team)
        {
            laplacian = coarseTies,
            isFinest = false,
        };
        return new CoarseLevel(space, cycle, mayRepeat: CoarseLevel.LeastCoarsening * aggregation.Count <= ties.Pattern.Count);
    }
}
